import { afterAll, beforeAll, beforeEach } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { leaksJobs } from "@/lib/edges/worker/by-feature/leaks";
import { rotationJobs } from "@/lib/edges/worker/by-feature/rotation";
import { REGION, startSecretsManager } from "@/test/fakes/secret-stores/aws";
import { startGitHubSecrets } from "@/test/fakes/secret-stores/github";
import { startVault } from "@/test/fakes/secret-stores/vault";
import { startVercel } from "@/test/fakes/secret-stores/vercel";
import { drainQueue } from "./jobs";

const uniqueName = () => `KEY_${randomLettersAndDigits(10).toUpperCase()}`;

/** The policy that the form recommends. */
export const narrowestPolicy = (path) => ({
  [`secret/data/${path}`]: ["patch"],
  [`secret/metadata/${path}`]: ["read"],
});

/**
 * How to start each fake, and to make a place in it that holds `value` beside a neighbour. A place has the form that
 * names it, the pattern of the request that makes a write take effect, and ways to read it and to end its credential.
 */
const STORES = {
  vault: {
    start: startVault,
    async place(store, value) {
      const path = `apps/${uniqueName()}`;
      store.put(path, { API_KEY: value, OTHER: "kept" });
      const token = store.addToken(narrowestPolicy(path));
      return {
        form: { address: store.url, token, mount: "secret", path, field: "API_KEY" },
        writes: /^PATCH/,
        read: async () => store.read(path).API_KEY,
        readNeighbour: async () => store.read(path).OTHER,
        endCredential: () => store.revokeToken(token),
      };
    },
  },
  aws: {
    start: startSecretsManager,
    async place(store, value) {
      const name = uniqueName();
      store.put(name, JSON.stringify({ API_KEY: value, OTHER: "kept" }));
      const user = store.addUser();
      return {
        form: { address: store.url, region: REGION, secret_id: name, field: "API_KEY", ...user },
        writes: /UpdateSecretVersionStage/,
        read: async () => JSON.parse(store.read(name)).API_KEY,
        readNeighbour: async () => JSON.parse(store.read(name)).OTHER,
        endCredential: () => store.deleteUser(user.access_key_id),
      };
    },
  },
  github: {
    start: startGitHubSecrets,
    async place(store, value) {
      const name = uniqueName();
      store.secrets.set(name, value).set("OTHER", "kept");
      const token = store.addToken({ secrets: "write" });
      return {
        form: { address: store.url, repository: "example/shop", name, token },
        writes: /^PUT/,
        read: async () => store.secrets.get(name),
        readNeighbour: async () => store.secrets.get("OTHER"),
        endCredential: () => store.revokeToken(token),
      };
    },
  },
  vercel: {
    start: startVercel,
    async place(store, value) {
      const name = uniqueName();
      await store.put(name, value);
      await store.put(name, "kept", ["preview"]);
      const token = store.addToken();
      return {
        form: { address: store.url, team: "example", project: "shop", name, token },
        writes: /^PATCH/,
        read: async () => (await store.find(name)).value,
        readNeighbour: async () => (await store.find(name, "preview")).value,
        endCredential: () => store.revokeToken(token),
      };
    },
  },
};

/** Gives a test file these fakes, without faults at the start of each test. */
export function useSecretStores(kinds = Object.keys(STORES)) {
  const running = {};
  beforeAll(async () => {
    for (const kind of kinds) running[kind] = await STORES[kind].start();
  });
  beforeEach(() => {
    applySettings({ EGRESS_ALLOW: "127.0.0.1/32" });
    for (const kind of kinds) running[kind].recover();
  });
  afterAll(() => Promise.all(kinds.map((kind) => running[kind].close())));

  return async function makePlace(kind, value = "the old value") {
    const place = await STORES[kind].place(running[kind], value);
    return { ...place, store: running[kind], form: { kind, ...place.form } };
  };
}

/** Runs the queued deliveries, checks and leak reports, and leaves the mail unsent. */
export function runTasks(fastForward = 0) {
  return drainQueue({ fastForward, jobs: [...rotationJobs, ...leaksJobs] });
}
