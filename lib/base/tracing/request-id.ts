import { randomUUID } from "node:crypto";

const TIME_DIGITS = 12;

/** 32 hex digits: the time in milliseconds, which leads to the request's row, then 78 random bits. */
export function newRequestId(now = Date.now()): string {
  // randomUUID draws from a buffer, which is far quicker than asking for ten random bytes.
  const random = randomUUID();
  return now.toString(16).padStart(TIME_DIGITS, "0") + random.slice(0, 8) + random.slice(24);
}

/** The `createdAt` of the request's row, in epoch milliseconds. */
export function requestTime(requestId: string): number {
  return parseInt(requestId.slice(0, TIME_DIGITS), 16);
}

export function traceIdOf(requestId: string): string {
  return `tr_${requestId}`;
}

/** Names one row of the request log. */
export interface RequestRef {
  keyId: string;
  id: string;
}

/** A charge id holds its key and its time, so a refund needs no index of its own. */
export function chargeIdOf({ keyId, id }: RequestRef): string {
  return `ch_${keyId.slice("key_".length)}${id}`;
}

export function readChargeId(chargeId: string): RequestRef | null {
  const [, key, id] = /^ch_([\w-]{6})(0[0-9a-f]{31})$/.exec(chargeId) ?? [];
  return id ? { keyId: `key_${key}`, id } : null;
}
