import { Agent, buildConnector } from "undici";
import { checkLiteralHost, guardedLookup } from "./resolve-host";

const CONNECT_TIMEOUT_MS = 10_000;

function guardedConnector(timeout: number): buildConnector.connector {
  const connect = buildConnector({ timeout, lookup: guardedLookup, autoSelectFamily: true });
  return (options, callback) => {
    try {
      checkLiteralHost(options.hostname);
    } catch (error) {
      queueMicrotask(() => {
        callback(error as Error, null);
      });
      return;
    }
    connect(options, callback);
  };
}

/**
 * An undici dispatcher for customers' URLs. Every connection it opens is checked, so every redirect is too. A refusal
 * is an `aup_violation` `AppError`: thrown by `request`, and the `cause` of what `fetch` throws.
 */
export function createGuardedAgent(options: Omit<Agent.Options, "connect"> = {}): Agent {
  return new Agent({ ...options, connect: guardedConnector(options.connectTimeout ?? CONNECT_TIMEOUT_MS) });
}
