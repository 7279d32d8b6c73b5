import { beforeAll, expect } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { getKey } from "@/lib/features/keys/read-keys";
import { getLeak } from "@/lib/features/leaks/incidents/read-leaks";
import { respondToLeak } from "@/lib/features/leaks/incidents/respond-to-leak";
import { useApi } from "./api";

export const OFFICE = "203.0.113.9";
export const THIEF = "198.51.100.66";

/** The API behind a proxy, so that `as(key, ip)` can call it from any address. */
export function useApiFromAnywhere() {
  beforeAll(() => applySettings({ TRUSTED_PROXIES: "127.0.0.1" }));
  const api = useApi();
  function as(key, ip = OFFICE) {
    const call = (method) => (path, body?) =>
      api.call(method, path, { key: key.secret, body, headers: { "x-forwarded-for": ip } });
    const [get, post, patch, remove] = ["GET", "POST", "PATCH", "DELETE"].map(call);
    const created = async (path, body) => {
      const reply = await post(path, body);
      expect(reply.status, reply.text).toBe(201);
      return reply.body;
    };
    return {
      get,
      post,
      patch,
      delete: remove,
      make: (scopes, name = "Made by a key") => created("/v1/keys", { name, mode: "live", scopes }),
      rotate: ({ id }, body = {}) => created(`/v1/keys/${id}/rotate`, body),
      invite: async (email) =>
        (await created("/v1/members", { emails: [email], role: "developer" })).invited[0],
    };
  }
  return { ...api, as };
}

/** What the API would pass to an operation for this key. */
export function actorOf(workspace, key, ip = OFFICE) {
  return { kind: "key", workspaceId: workspace.id, keyId: key.id, mode: key.mode, scopes: ["admin"], ip };
}

/** A time that is after everything so far and before anything to come. */
export async function momentBetween() {
  const moment = Date.now() + 1;
  await expect.poll(() => Date.now(), { interval: 1 }).toBeGreaterThan(moment);
  return new Date(moment).toISOString();
}

/** Has the key found in public, and returns its incident. */
export async function leak(workspace, key, publishedAt?, source = "github") {
  await respondToLeak(sha256Hex(key.secret), { source, foundBy: "scan", publishedAt });
  return getLeak(workspace.owner, (await db().leak.findUniqueOrThrow({ where: { keyId: key.id } })).id);
}

export function statusesOf(workspace, keys) {
  return Promise.all(keys.map(async ({ id }) => (await getKey(workspace.owner, id)).status));
}

export function noticesOf(workspace, type) {
  return db().notification.findMany({
    where: { workspaceId: workspace.id, type },
    orderBy: { createdAt: "asc" },
  });
}
