import { ConfigurationError } from "./errors.js";

const DEFAULT_BASE_URL = "https://api.hypedata.io";
const DEFAULT_MAX_RETRIES = 3;

export interface ClientOptions {
  /** By default `HYPEDATA_API_KEY`. */
  apiKey?: string;
  /** By default `HYPEDATA_URL` or `HYPEDATA_BASE_URL`, and then https://api.hypedata.io. */
  baseUrl?: string;
  /** 3 by default; 0 turns retries off. */
  maxRetries?: number;
  /** The time allowed for each attempt. By default the runtime's own. */
  timeoutMs?: number;
  /** Labels requests in usage reports. */
  tag?: string;
  fetch?: typeof fetch;
}

export type Settings = Required<Omit<ClientOptions, "timeoutMs" | "tag">> &
  Pick<ClientOptions, "timeoutMs" | "tag">;

function fromEnvironment(name: string): string | undefined {
  const { process } = globalThis as { process?: { env?: Record<string, string | undefined> } };
  return process?.env?.[name]?.trim() || undefined;
}

// No message here quotes its value, which may be a key in the wrong place.
export function readSettings(options: ClientOptions): Settings {
  if (typeof options !== "object") throw new ConfigurationError("Pass an object: new Hypedata({ apiKey }).");
  const apiKey = (options.apiKey ?? fromEnvironment("HYPEDATA_API_KEY"))?.trim();
  if (!apiKey) throw new ConfigurationError("Pass apiKey, or set HYPEDATA_API_KEY.");
  if (!/^[!-~]+$/.test(apiKey))
    throw new ConfigurationError("apiKey holds a space or a character that no key has.");
  const baseUrl = options.baseUrl ?? fromEnvironment("HYPEDATA_URL") ?? fromEnvironment("HYPEDATA_BASE_URL");
  return {
    apiKey,
    baseUrl: readBaseUrl(baseUrl ?? DEFAULT_BASE_URL),
    maxRetries: readCount("maxRetries", options.maxRetries ?? DEFAULT_MAX_RETRIES),
    timeoutMs: options.timeoutMs,
    tag: options.tag,
    fetch: options.fetch ?? ((input, init) => fetch(input, init)),
  };
}

function readBaseUrl(given: string): string {
  const text = given.trim();
  if (!/^https?:\/\/[^\s?#@]+$/i.test(text) || !URL.canParse(text))
    throw new ConfigurationError(`baseUrl must look like ${DEFAULT_BASE_URL}, with no query or password.`);
  return text.replace(/(\/v1)?\/*$/, "");
}

export function readCount(name: string, count: number): number {
  if (count === Infinity || (Number.isInteger(count) && count >= 0)) return count;
  throw new ConfigurationError(`${name} must be a whole number, 0 or more.`);
}
