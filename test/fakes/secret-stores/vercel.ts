// The `emulate` package's Vercel, behind a front that adds what it lacks: tokens that expire, deploy hooks and faults.
import { randomUUID } from "node:crypto";
import { createEmulator } from "emulate";
import { freePort } from "@/lib/base/network/free-port";
import { json, startFakeStore } from "./fake-store";

const refusal = (status, code, message) => json({ error: { code, message } }, status);

export async function startVercel() {
  const port = await freePort();
  const inner = `http://127.0.0.1:${port}`;
  const adminToken = randomUUID();
  const emulator = await createEmulator({
    service: "vercel",
    port,
    baseUrl: inner,
    seed: {
      tokens: { [adminToken]: { login: "owner" } },
      vercel: {
        users: [{ username: "owner" }],
        teams: [{ slug: "example" }],
        projects: [{ name: "shop", team: "example" }],
      },
    },
  });
  const asAdmin = (method, url, body?) =>
    fetch(inner + url, {
      method,
      body: body || undefined,
      headers: { authorization: `Bearer ${adminToken}`, "content-type": "application/json" },
    });
  const variables = async () =>
    (await (await asAdmin("GET", "/v10/projects/shop/env?slug=example&decrypt=true&limit=100")).json()).envs;

  const tokens = new Map();
  const hookPath = `/v1/integrations/deploy/prj_shop/${randomUUID()}`;
  /** The variables as each deployment found them. */
  const deployments = [];

  const store = await startFakeStore(async ({ method, url, path, headers, body }) => {
    if (path === hookPath) {
      deployments.push(await variables());
      return json({ job: { id: randomUUID(), state: "PENDING", createdAt: Date.now() } }, 201);
    }
    if (path.startsWith("/v1/integrations/"))
      return refusal(404, "not_found", `The deploy hook ${path} was not found.`);
    const role = tokens.get(headers.authorization?.replace("Bearer ", ""));
    if (!role || (role === "viewer" && method !== "GET")) return refusal(403, "forbidden", "Not authorized");
    const response = await asAdmin(method, url, body);
    return json(await response.json(), response.status);
  });

  return {
    ...store,
    deployments,
    deployHook: store.url + hookPath,
    addToken(role = "member") {
      const token = randomUUID();
      tokens.set(token, role);
      return token;
    },
    revokeToken: (token) => void tokens.delete(token),
    async put(key, value, target = ["production"], extra = {}) {
      const body = JSON.stringify({ key, value, target, type: "encrypted", ...extra });
      const response = await asAdmin("POST", "/v10/projects/shop/env?slug=example&upsert=true", body);
      if (!response.ok) throw new Error(await response.text());
    },
    find: async (key, target = "production") =>
      (await variables()).find((one) => one.key === key && one.target.includes(target)),
    close: () => Promise.all([store.close(), emulator.close()]),
  };
}
