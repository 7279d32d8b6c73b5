// Follows GitHub's REST documents for Actions secrets, with one repository, example/shop, and its environment "Live site".
import { randomUUID } from "node:crypto";
import sodium from "libsodium-wrappers";
import { json, startFakeStore } from "./fake-store";

const ROUTE = /^\/repos\/example\/shop\/(?:actions|environments\/(Live%20site))\/secrets\/([\w-]+)$/i;
const message = (status, text) => json({ message: text, status: String(status) }, status);

export async function startGitHubSecrets() {
  await sodium.ready;
  const newKey = () => ({ id: randomUUID(), ...sodium.crypto_box_keypair() });
  const holders = {
    secrets: { key: newKey(), values: new Map<string, string>() },
    environments: { key: newKey(), values: new Map<string, string>() },
  };
  const tokens = new Map();

  // As users have reported, a box that was sealed for another key is accepted, and the secret is then empty.
  function open(box, { publicKey, privateKey }) {
    try {
      return sodium.crypto_box_seal_open(Buffer.from(box, "base64"), publicKey, privateKey, "text");
    } catch {
      return "";
    }
  }

  const store = await startFakeStore(({ method, path, headers, body }) => {
    if (!headers["user-agent"]) return message(403, "Please make sure your request has a User-Agent header");
    const permissions = tokens.get(headers.authorization?.replace("Bearer ", ""));
    if (!permissions) return message(401, "Bad credentials");
    const [, environment, name] = ROUTE.exec(path) ?? [];
    if (!name) return message(404, "Not Found");
    const kind = environment ? "environments" : "secrets";
    if (permissions[kind] !== "write" && !(permissions[kind] === "read" && method === "GET")) {
      return message(403, "Resource not accessible by personal access token");
    }
    const { key, values } = holders[kind];
    if (name === "public-key")
      return json({ key_id: key.id, key: Buffer.from(key.publicKey).toString("base64") });
    if (method === "PUT") {
      const { key_id, encrypted_value } = JSON.parse(body);
      if (key_id !== key.id)
        return message(422, "Bad request - validation failed due to an improperly encrypted secret");
      const existed = values.has(name);
      values.set(name, open(encrypted_value, key));
      return existed ? { status: 204 } : json({}, 201);
    }
    if (!values.has(name)) return message(404, "Not Found");
    return method === "DELETE" ? (values.delete(name), { status: 204 }) : json({ name });
  });

  return {
    ...store,
    /** `permissions` gives "read" or "write" to `secrets` and `environments`. */
    addToken(permissions) {
      const token = `github_pat_${randomUUID()}`;
      tokens.set(token, permissions);
      return token;
    },
    revokeToken: (token) => void tokens.delete(token),
    secrets: holders.secrets.values,
    environmentSecrets: holders.environments.values,
    changePublicKey: () => void (holders.secrets.key = newKey()),
  };
}
