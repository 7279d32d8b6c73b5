import { db } from "@/lib/base/db/client";
import { AppError, type ErrorCode, type ErrorDetails } from "@/lib/base/errors/app-error";
import { seal, unseal, UnsealError } from "@/lib/base/secrets/seal";
import { requestTime } from "@/lib/base/tracing/request-id";

export interface StoredReply {
  value?: unknown;
  error?: { code: ErrorCode; message: string; details: ErrorDetails };
  /** A value that holds a key's secret, encrypted with the token that asked for it. */
  sealedValue?: string;
}

/** Who sends the request. The token is never stored, so the database and AUTH_SECRET together open no secret. */
export interface Asker {
  keyId: string;
  token: string;
}

const NOT_YOURS = {
  code: "idempotency_conflict",
  message:
    "Another API key used this Idempotency-Key. Its reply holds a secret, so only that key can get it again.",
  details: {},
} as const;

function holdsSecret(value: unknown): boolean {
  return typeof value === "object" && value !== null && "secret" in value;
}

const purposeFor = ({ token }: Asker): string => `idempotent reply for ${token}`;

export function toStoredReply(value: unknown, asker: Asker): StoredReply {
  if (!holdsSecret(value)) return { value };
  // A version that does not know `sealedValue` replays the error.
  return { sealedValue: seal(JSON.stringify(value), purposeFor(asker)), error: NOT_YOURS };
}

function wasAskedBy(requestId: string, { keyId }: Asker): Promise<boolean> {
  const where = { keyId, id: requestId, createdAt: new Date(requestTime(requestId)) };
  return db()
    .requestLog.count({ where })
    .then((count) => count > 0);
}

function openSealed(sealedValue: string, asker: Asker): { value: unknown } | null {
  try {
    return { value: JSON.parse(unseal(sealedValue, purposeFor(asker))) };
  } catch (error) {
    if (error instanceof UnsealError) return null;
    throw error;
  }
}

/** The value to answer a repeated request with, or throws its error. `firstRequestId` is the request that did the work. */
export async function openStoredReply(
  reply: StoredReply,
  firstRequestId: string,
  asker: Asker,
): Promise<unknown> {
  const opened = reply.sealedValue && openSealed(reply.sealedValue, asker);
  if (opened) return opened.value;
  // Earlier versions stored a secret like any other value. The request log says whose it is.
  const error =
    holdsSecret(reply.value) && !(await wasAskedBy(firstRequestId, asker)) ? NOT_YOURS : reply.error;
  if (error) throw new AppError(error.code, error.message, error.details);
  return reply.value;
}
