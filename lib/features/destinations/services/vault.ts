// HashiCorp Vault and OpenBao, KV version 2: https://developer.hashicorp.com/vault/api-docs/secret/kv/kv-v2
import { z } from "zod";
import { lineOfText } from "@/lib/base/input/fields";
import { callService, unexpectedReply, type Call, type Reply } from "./call-service";
import { baseAddress, token } from "./field-types";
import { jsonTextAt, setJsonField } from "./json-field";
import { CONFLICT_TRIES, keptChanging, misconfigured, type DestinationError, type Service } from "./service";

const vaultPath = lineOfText(300)
  .transform((text) => text.split("/").filter(Boolean))
  .refine((parts) => parts.length > 0 && !parts.some((part) => /^\.\.?$/.test(part)), "This is not a path.")
  .transform((parts) => parts.join("/"));

const fields = z
  .strictObject({
    // People copy the address from the web interface, or from a call to the API.
    address: baseAddress.transform((address) => address.replace(/(?<!\/)\/(ui|v1)(\/.*)?$/, "")),
    token,
    mount: vaultPath,
    path: vaultPath,
    field: lineOfText(200),
    namespace: vaultPath.pipe(z.string().regex(/^[!-~]+$/, "This is not a namespace.")).optional(),
  })
  .transform((given) => {
    // A path copied from a policy starts with the mount.
    const prefix = `${given.mount}/data/`;
    return { ...given, path: given.path.startsWith(prefix) ? given.path.slice(prefix.length) : given.path };
  });
type Vault = z.output<typeof fields>;

const errorReply = z.object({ errors: z.array(z.string()) });
const metadataReply = z.object({ data: z.object({ current_version: z.int() }) });
const secretReply = z.object({ data: z.object({ metadata: z.object({ version: z.int() }) }) });
const writeReply = z.object({ data: z.object({ version: z.int() }) });
const capabilitiesReply = z.object({ capabilities: z.array(z.string()) });
const mountReply = z.object({
  data: z.object({ type: z.string(), options: z.object({ version: z.string().optional() }).nullish() }),
});

function call(
  vault: Vault,
  signal: AbortSignal,
  method: Call["method"],
  path: string,
  body?: string,
): Promise<Reply> {
  const headers = {
    "x-vault-token": vault.token,
    // Vault Agent and Vault Proxy can be set to require this.
    "x-vault-request": "true",
    ...(vault.namespace && { "x-vault-namespace": vault.namespace }),
    ...(method === "PATCH" && { "content-type": "application/merge-patch+json" }),
  };
  const url = `${vault.address}/v1/${path.split("/").map(encodeURIComponent).join("/")}`;
  return callService({ method, url, headers, body, signal });
}

const dataPath = ({ mount, path }: Vault): string => `${mount}/data/${path}`;
const said = (reply: Reply): string => errorReply.safeParse(reply.json).data?.errors.join(" ") ?? "";

function denied(vault: Vault): DestinationError {
  return misconfigured(
    `Vault refused the token. It may have expired, or its policy may not allow “patch” on ${dataPath(vault)} and “read” on ${vault.mount}/metadata/${vault.path}.`,
    "token",
  );
}

function failure(vault: Vault, reply: Reply): DestinationError {
  if (reply.status === 403) return denied(vault);
  if (said(reply).includes("no handler for route"))
    return misconfigured("Vault has nothing mounted here.", "mount");
  return unexpectedReply("Vault", reply, said(reply));
}

/** The secret's version, 0 if it has none, and its fields as JSON unless it is missing or deleted. */
async function readSecret(vault: Vault, signal: AbortSignal): Promise<{ version: number; data?: string }> {
  const reply = await call(vault, signal, "GET", dataPath(vault));
  const version = secretReply.safeParse(reply.json).data?.data.metadata.version;
  if (version !== undefined)
    return { version, data: reply.ok ? jsonTextAt(reply.text, ["data", "data"]) : undefined };
  if (reply.status === 404 && errorReply.safeParse(reply.json).data?.errors.length === 0)
    return { version: 0 };
  throw failure(vault, reply);
}

/** From the metadata if the token may read that, since it then needs no sight of the secret's other fields. */
async function readVersion(vault: Vault, signal: AbortSignal): Promise<number> {
  const reply = await call(vault, signal, "GET", `${vault.mount}/metadata/${vault.path}`);
  const version = metadataReply.safeParse(reply.json).data?.data.current_version;
  if (version !== undefined) return version;
  if (reply.status !== 403 && reply.status !== 404) throw failure(vault, reply);
  try {
    return (await readSecret(vault, signal)).version;
  } catch (error) {
    // The metadata has said that there is no such secret, and this token may read nothing more.
    if (reply.status === 404 && (error as DestinationError).details.field === "token") return 0;
    throw error;
  }
}

/** In version 1 our paths would name other secrets, and a write would seem to succeed. */
async function requireVersion2(vault: Vault, signal: AbortSignal): Promise<void> {
  const reply = await call(vault, signal, "GET", `sys/internal/ui/mounts/${vault.mount}`);
  const mount = mountReply.safeParse(reply.json).data?.data;
  if (mount && (mount.type !== "kv" || mount.options?.version !== "2")) {
    throw misconfigured("This mount is not a KV version 2 secrets engine.", "mount");
  }
}

const isConflict = (reply: Reply): boolean => reply.status === 400 && said(reply).includes("check-and-set");

async function mayWrite(vault: Vault, signal: AbortSignal, exists: boolean): Promise<boolean> {
  const question = JSON.stringify({ paths: [dataPath(vault)] });
  const reply = await call(vault, signal, "POST", "sys/capabilities-self", question);
  const held = capabilitiesReply.safeParse(reply.json).data?.capabilities;
  if (held) {
    const has = (name: string): boolean => held.includes(name) || held.includes("root");
    return (has("patch") || (has("read") && has("update"))) && (exists || has("create"));
  }
  // A token without the default policy may not ask. A write on a condition that cannot hold tells us as much.
  const doomed = JSON.stringify({ options: { cas: 2 ** 31 - 1 }, data: {} });
  for (const method of exists ? (["PATCH", "POST"] as const) : (["POST"] as const)) {
    const tried = await call(vault, signal, method, dataPath(vault), doomed);
    if (isConflict(tried)) {
      if (exists && method === "POST") await readSecret(vault, signal);
      return true;
    }
    if (![403, 404, 405].includes(tried.status)) throw failure(vault, tried);
  }
  return false;
}

export const vault: Service<Vault> = {
  fields,
  credentialNames: ["token"],
  refusesStaleWrites: true,

  describe: ({ address, namespace, mount, path, field }) =>
    `${field} in ${[namespace, mount, path].filter(Boolean).join("/")} at ${new URL(address).host}`,

  async check(given, signal) {
    await requireVersion2(given, signal);
    const exists = (await readVersion(given, signal)) > 0;
    if (!(await mayWrite(given, signal, exists))) {
      throw exists
        ? denied(given)
        : misconfigured(
            "There is no secret at this path, and the token may not create and update one.",
            "path",
          );
    }
    // Keeps a periodic token alive. Any other kind of token refuses, which is no fault.
    await call(given, signal, "POST", "auth/token/renew-self", "{}");
    return exists ? null : "There is no secret at this path yet. The first delivery will create it.";
  },

  async write(given, secret, context) {
    const { signal } = context;
    const send = async (method: Call["method"], version: number, data = "{}"): Promise<Reply> => {
      const body = `{"options":{"cas":${version}},"data":${setJsonField(data, given.field, secret)}}`;
      await context.beforeWrite();
      return call(given, signal, method, dataPath(given), body);
    };
    for (let tries = 0; tries < CONFLICT_TRIES; tries++) {
      const version = await readVersion(given, signal);
      let reply = await send(version === 0 ? "POST" : "PATCH", version);
      // The token may not patch, the latest version is deleted, or Vault is older than 1.9.
      if (version > 0 && [403, 404, 405].includes(reply.status)) {
        const current = await readSecret(given, signal);
        if (!current.data)
          throw misconfigured("The secret's latest version is deleted. Undelete it.", "path");
        reply = await send("POST", current.version, current.data);
      }
      if (reply.ok && writeReply.safeParse(reply.json).success) return;
      if (!isConflict(reply)) throw failure(given, reply);
    }
    throw keptChanging();
  },
};
