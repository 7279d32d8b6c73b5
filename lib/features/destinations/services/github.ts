// GitHub Actions secrets: https://docs.github.com/en/rest/actions/secrets
import { z } from "zod";
import { lineOfText } from "@/lib/base/input/fields";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { callService, unexpectedReply, type Call, type Reply } from "./call-service";
import { baseAddress, token } from "./field-types";
import { DestinationError, misconfigured, type Service } from "./service";

const PUBLIC_KEY_BYTES = 32;

const fields = z.strictObject({
  repository: lineOfText(300)
    .transform((text) =>
      text.replace(/^(https?:\/\/[^/]+\/|git@[^:]+:|github\.com\/)/i, "").replace(/(\.git)?\/?$/, ""),
    )
    .pipe(z.string().regex(/^[\w-]+\/(?!\.\.?$)[\w.-]+$/, "Enter the repository as owner/name."))
    .transform((name) => name.toLowerCase()),
  environment: lineOfText(255)
    .refine((name) => !/^\.\.?$/.test(name), "This is not an environment's name.")
    .optional(),
  name: lineOfText(200).pipe(
    z
      .string()
      .toUpperCase()
      .regex(
        /^(?!GITHUB_)[A-Z_]\w*$/,
        "Use letters, digits and underscores, and do not start with a digit or GITHUB_.",
      ),
  ),
  token,
  address: baseAddress
    // Only GitHub Enterprise needs an address. The public website or API, if entered, means the default.
    .transform((address) => (/^https:\/\/(www\.|api\.)?github\.com$/.test(address) ? undefined : address))
    .optional(),
});
type GitHub = z.output<typeof fields>;

const errorReply = z.object({ message: z.string() });
const publicKeyReply = z.object({
  key_id: z.string(),
  key: z.base64().refine((key) => Buffer.from(key, "base64").length === PUBLIC_KEY_BYTES),
});

function call(
  github: GitHub,
  signal: AbortSignal,
  method: Call["method"],
  name: string,
  body?: object,
): Promise<Reply> {
  const { address = "https://api.github.com", repository, environment } = github;
  const holder = environment ? `environments/${encodeURIComponent(environment)}` : "actions";
  return callService({
    method,
    url: `${address}/repos/${repository}/${holder}/secrets/${name}`,
    headers: {
      authorization: `Bearer ${github.token}`,
      accept: "application/vnd.github+json",
      "x-github-api-version": "2022-11-28",
    },
    body: body && JSON.stringify(body),
    signal,
  });
}

function failure({ environment }: GitHub, reply: Reply): DestinationError {
  const { status, headers } = reply;
  const said = errorReply.safeParse(reply.json).data?.message ?? "";
  const exhausted = headers["x-ratelimit-remaining"] === "0";
  // GitHub also throttles with 403, the status of a missing permission.
  if (status === 429 || (status === 403 && (exhausted || /rate limit/i.test(said)))) {
    const untilReset = exhausted ? Number(headers["x-ratelimit-reset"]) - Date.now() / 1000 : 0;
    const retryAfterSeconds = Number(headers["retry-after"]) || (untilReset > 0 ? untilReset : 60);
    return new DestinationError("GitHub is limiting the rate of our requests.", {
      refused: true,
      retryAfterSeconds,
    });
  }
  if (status === 401)
    return misconfigured("GitHub refused the token. It may have expired or been revoked.", "token");
  if (status === 403) {
    const permission = environment ? "Environments" : "Secrets";
    return misconfigured(
      `The token needs read and write access to “${permission}”. GitHub said: ${said}`,
      "token",
    );
  }
  if (status === 404) {
    const what = environment ? "repository or environment" : "repository";
    return misconfigured(`There is no such ${what}, or the token has no access to it.`, "repository");
  }
  // The repository's public key changed after we read it. The next attempt reads the new one.
  if (status === 422)
    return new DestinationError(`GitHub could not store the secret: ${said}`, { refused: true });
  return unexpectedReply("GitHub", reply, said);
}

/** An environment has a key of its own. GitHub accepts a secret sealed with the wrong one, and stores it empty. */
async function readPublicKey(github: GitHub, signal: AbortSignal): Promise<z.output<typeof publicKeyReply>> {
  const reply = await call(github, signal, "GET", "public-key");
  const publicKey = publicKeyReply.safeParse(reply.json).data;
  if (!reply.ok || !publicKey) throw failure(github, reply);
  return publicKey;
}

async function sealFor(publicKey: string, secret: string): Promise<string> {
  // Loaded on demand, since it compiles WebAssembly as it loads.
  const { default: sodium } = await import("libsodium-wrappers");
  await sodium.ready;
  return Buffer.from(sodium.crypto_box_seal(secret, Buffer.from(publicKey, "base64"))).toString("base64");
}

export const github: Service<GitHub> = {
  fields,
  credentialNames: ["token"],
  refusesStaleWrites: false,

  describe: ({ name, repository, environment, address }) =>
    `${name} in ${repository}${environment ? ` (${environment})` : ""}${address ? ` at ${new URL(address).host}` : ""}`,

  async check(given, signal) {
    await readPublicKey(given, signal);
    // Deleting a secret that cannot exist is "not found" to a token that may write, and forbidden to one that may not.
    const tried = await call(
      given,
      signal,
      "DELETE",
      `HYPEDATA_CHECK_${randomLettersAndDigits(24).toUpperCase()}`,
    );
    if (!tried.ok && tried.status !== 404) throw failure(given, tried);
    const existing = await call(given, signal, "GET", given.name);
    if (existing.status === 404)
      return "There is no secret of this name yet. The first delivery will create it.";
    if (!existing.ok) throw failure(given, existing);
    return null;
  },

  async write(given, secret, context) {
    const { key, key_id } = await readPublicKey(given, context.signal);
    const body = { encrypted_value: await sealFor(key, secret), key_id };
    await context.beforeWrite();
    const reply = await call(given, context.signal, "PUT", given.name, body);
    if (reply.status !== 201 && reply.status !== 204) throw failure(given, reply);
  },
};
