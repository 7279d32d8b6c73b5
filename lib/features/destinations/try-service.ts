import type { KeyDestination } from "@/lib/base/db/generated/client";
import { plainLine } from "@/lib/base/mail/plain-text";
import { UnsealError } from "@/lib/base/secrets/seal";
import type { DestinationKind } from "./kinds";
import { openCredentials } from "./sealed-values";
import { SERVICES } from "./services/all-services";
import { sample } from "./services/sample";
import { DestinationError, misconfigured, type Fields, type Service } from "./services/service";

/** For all the requests of one check or one write together. */
export const ATTEMPT_MS = 20_000;
const MAX_MESSAGE_LENGTH = 400;

export type Attempt<Value> = { ok: true; value: Value } | { ok: false; error: DestinationError };
type Work<Value> = (service: Service, given: Fields, signal: AbortSignal) => Promise<Value>;

export function serviceOf({ kind }: { kind: string }): Service {
  return SERVICES[kind as DestinationKind];
}

/** A service's error can quote the request that it refused, and we store and mail its message. */
function withoutSecrets(message: string, service: Service, given: Fields): string {
  const credentials = service.credentialNames.flatMap((name) => given[name] ?? []);
  return plainLine(
    credentials.reduce((text, credential) => text.replaceAll(credential, "…"), message),
    MAX_MESSAGE_LENGTH,
  );
}

/** Runs `work` within the time limit. Any failure that it returns is safe to show. */
export async function tryService<Value>(
  service: Service,
  given: Fields,
  work: Work<Value>,
): Promise<Attempt<Value>> {
  try {
    return { ok: true, value: await work(service, given, AbortSignal.timeout(ATTEMPT_MS)) };
  } catch (error) {
    if (!(error instanceof DestinationError)) throw error;
    return {
      ok: false,
      error: new DestinationError(withoutSecrets(error.message, service, given), error.details),
    };
  }
}

/** The same for a stored destination. */
export async function tryDestination<Value>(
  destination: KeyDestination,
  work: Work<Value>,
): Promise<Attempt<Value>> {
  try {
    const given = { ...(destination.settings as Fields), ...openCredentials(destination) };
    return await tryService(given.sample ? sample : serviceOf(destination), given, work);
  } catch (error) {
    if (!(error instanceof UnsealError)) throw error;
    const message =
      "What we stored for this destination can no longer be decrypted. Enter its credentials again.";
    return { ok: false, error: misconfigured(message) };
  }
}
