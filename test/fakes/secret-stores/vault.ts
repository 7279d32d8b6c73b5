// Follows Vault's API documents for KV version 2, policies and tokens. `secret` is a version 2 mount and `legacy` a version 1.
import { randomUUID } from "node:crypto";
import { json, startFakeStore } from "./fake-store";

const MOUNTS = { secret: "2", legacy: "1" };
const errors = (status, ...messages) => json({ errors: messages }, status);
const DENIED = errors(403, "1 error occurred:\n\t* permission denied\n\n");

// Vault keeps every digit of a number, so long ones travel through this fake as marked text.
const parse = (text) => JSON.parse(text.replace(/:\s*(\d{16,})/g, ':"digits $1"'));
const reply = (value, status = 200) => {
  const made = json(value, status);
  return { ...made, body: made.body.replace(/"digits (\d+)"/g, "$1") };
};

export async function startVault() {
  const secrets = new Map<string, { data: object; deleted?: boolean }[]>();
  const tokens = new Map();
  const state = { sealed: false, renewals: 0 };

  const capabilitiesOf = (token, path) =>
    token.policy === "root" ? ["root"] : (token.policy[path] ?? ["deny"]);

  function system(token, path, body) {
    if (path.startsWith("sys/internal/ui/mounts/")) {
      const version = MOUNTS[path.split("/")[4]];
      return version ? json({ data: { type: "kv", options: { version } } }) : DENIED;
    }
    if (!token.hasDefaultPolicy) return DENIED;
    if (path === "auth/token/renew-self") return (state.renewals++, json({ auth: { renewable: true } }));
    if (path !== "sys/capabilities-self") return DENIED;
    const [asked] = JSON.parse(body).paths;
    return json({ capabilities: capabilitiesOf(token, asked), [asked]: capabilitiesOf(token, asked) });
  }

  function write({ method, headers, body }, name, versions) {
    const latest = versions.at(-1);
    if (method === "PATCH" && headers["content-type"] !== "application/merge-patch+json")
      return errors(415, "PATCH requires Content-Type of application/merge-patch+json");
    if (method === "PATCH" && !latest) return errors(404);
    const { data, options } = parse(body);
    if (!data) return errors(400, "no data provided");
    if (options?.cas !== undefined && options.cas !== versions.length) {
      return errors(400, "check-and-set parameter did not match the current version");
    }
    if (method === "PATCH" && latest.deleted)
      return json({ data: { version: versions.length, destroyed: false } }, 404);
    secrets.set(name, [...versions, { data: method === "PATCH" ? { ...latest.data, ...data } : data }]);
    return json({ data: { version: versions.length + 1, destroyed: false, deletion_time: "" } });
  }

  const store = await startFakeStore((request) => {
    if (state.sealed) return errors(503, "Vault is sealed");
    const token = tokens.get(request.headers["x-vault-token"]);
    if (!token || token.namespace !== request.headers["x-vault-namespace"]) return DENIED;
    const path = decodeURIComponent(request.path).replace("/v1/", "");
    if (/^(sys|auth)\//.test(path)) return system(token, path, request.body);

    const [mount, area, ...rest] = path.split("/");
    const name = rest.join("/");
    const versions = (mount === "secret" && secrets.get(name)) || [];
    const needed = { GET: "read", PATCH: "patch" }[request.method] ?? (versions.length ? "update" : "create");
    if (!capabilitiesOf(token, path).some((held) => held === "root" || held === needed)) return DENIED;
    if (!MOUNTS[mount]) return errors(404, `no handler for route "${path}". route entry not found.`);
    if (mount === "legacy") return request.method === "GET" ? errors(404) : { status: 204 };
    if (request.method !== "GET") return write(request, name, versions);
    if (versions.length === 0) return errors(404);
    if (area === "metadata") return json({ data: { current_version: versions.length } });
    const { data, deleted } = versions.at(-1);
    return reply(
      { data: { data: deleted ? null : data, metadata: { version: versions.length } } },
      deleted ? 404 : 200,
    );
  });

  return {
    ...store,
    state,
    /** `policy` is "root", or capabilities by path. */
    addToken(policy, { hasDefaultPolicy = true, namespace = undefined } = {}) {
      const token = `hvs.${randomUUID()}`;
      tokens.set(token, { policy, hasDefaultPolicy, namespace });
      return token;
    },
    revokeToken: (token) => void tokens.delete(token),
    /** `data` is an object, or its JSON. */
    put(name, data) {
      secrets.set(name, [
        ...(secrets.get(name) ?? []),
        { data: typeof data === "string" ? parse(data) : data },
      ]);
    },
    read: (name) => secrets.get(name)?.at(-1).data as Record<string, string>,
    versionOf: (name) => secrets.get(name)?.length ?? 0,
    deleteLatest: (name) => void (secrets.get(name).at(-1).deleted = true),
  };
}
