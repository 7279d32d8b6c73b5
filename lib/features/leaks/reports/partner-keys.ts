import { randomUUID } from "node:crypto";
import { z } from "zod";
import { AppError } from "@/lib/base/errors/app-error";
import { log } from "@/lib/base/log/logger";
import { ServiceClient, type Service } from "../sources/service-client";
import { Throttled } from "../sources/source-errors";

const FRESH_MS = 3600_000;
const TIMEOUT_MS = 10_000;

const keyList = z.object({ public_keys: z.array(z.object({ key_identifier: z.string(), key: z.string() })) });

interface KeySet {
  keys: Map<string, string>;
  fetchedAt: number;
}

const cache = new Map<string, KeySet>();
const fetching = new Map<string, Promise<KeySet>>();
// Anyone can name an unknown key, so fetches are limited: per process, as each has a cache of its own to fill.
const allowance = { name: `keys ${randomUUID()}`, windows: [{ limit: 5, windowSeconds: 300 }] };

type KeyService = Omit<Service, "allowance">;

async function fetchKeys(service: KeyService): Promise<KeySet> {
  try {
    const client = new ServiceClient({ ...service, allowance }, AbortSignal.timeout(TIMEOUT_MS));
    const { public_keys } = await client.json(service.baseUrl, keyList);
    const keySet = {
      keys: new Map(public_keys.map((key) => [key.key_identifier, key.key])),
      fetchedAt: Date.now(),
    };
    cache.set(service.baseUrl, keySet);
    return keySet;
  } finally {
    fetching.delete(service.baseUrl);
  }
}

/** The partner's public key of that name, in PEM. `service.baseUrl` is its list of keys. */
export async function partnerKey(service: KeyService, identifier: string): Promise<string | undefined> {
  const cached = cache.get(service.baseUrl);
  const known = cached?.keys.get(identifier);
  const fresh = cached !== undefined && Date.now() - cached.fetchedAt < FRESH_MS;
  if (known && fresh) return known;
  try {
    const pending = fetching.get(service.baseUrl) ?? fetchKeys(service);
    fetching.set(service.baseUrl, pending);
    return (await pending).keys.get(identifier);
  } catch (error) {
    log.warn({ err: error, partner: service.name }, "could not fetch a partner's public keys");
    if (known || (fresh && error instanceof Throttled)) return known;
    throw new AppError("unavailable", "The signature cannot be checked right now. Send the alert again.");
  }
}
