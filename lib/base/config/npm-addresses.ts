import { execSync } from "node:child_process";
import { baseUrlSetting } from "./define-settings";

export interface NpmAddresses {
  registry: string;
  feed: string;
  /** Null for a registry with no known website; alerts then link to the tarball. */
  website: string | null;
}

const ASK_NPM_TIMEOUT_MS = 30_000;

function registryOfNpmClient(): string | undefined {
  try {
    const setting =
      process.env.npm_config_registry ??
      execSync("npm config get registry --no-update-notifier --no-workspaces", {
        encoding: "utf8",
        stdio: ["ignore", "pipe", "ignore"],
        timeout: ASK_NPM_TIMEOUT_MS,
      });
    return baseUrlSetting.parse(setting.trim());
  } catch {
    return undefined;
  }
}

/**
 * npm's public registry is `registry.<name>.org`, with its feed at `replicate.<name>.com` and its website at
 * `www.<name>.com`. Nothing follows from any other address: a guess would send requests to a stranger.
 */
export function npmAddresses(
  given: Partial<NpmAddresses>,
): NpmAddresses | { setting: string; problem: string } {
  const registry = given.registry ?? registryOfNpmClient();
  if (!registry) {
    return { setting: "NPM_REGISTRY_URL", problem: "must be set, as the npm client names no registry" };
  }
  const name = /^https:\/\/registry\.(npm[a-z]+)\.org$/.exec(registry)?.[1];
  const feed = given.feed ?? (name && `https://replicate.${name}.com`);
  if (!feed) {
    const problem = `must be set, as no replication feed follows from the registry at ${new URL(registry).host}`;
    return { setting: "NPM_REPLICATE_URL", problem };
  }
  return { registry, feed, website: given.website ?? (name ? `https://www.${name}.com` : null) };
}
