import { log } from "@/lib/base/log/logger";
import { AppError } from "./app-error";

// Socket failures; Postgres's classes for connections, resources and a read-only standby; and Prisma's codes for the same.
const OUTAGE_CODE =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|(08|40|53|57|58)\w{3}|55P03|25006|25P03|P10(0[128]|17)|P20(24|28|34|37))$/;
const OUTAGE_MESSAGE =
  /connection terminated|connection (was )?closed|closed the connection|query read timeout|timeout exceeded when trying|not queryable|database system is|reach database server|terminating connection/i;

/** Prisma wraps its driver's error, which wraps Postgres's code. */
interface Wrapped {
  code?: unknown;
  originalCode?: unknown;
  message?: unknown;
  cause?: unknown;
  meta?: { driverAdapterError?: unknown };
}

/** True when the database could not be reached or gave up, as opposed to a fault in our own code. */
export function isDatabaseOutage(error: unknown): boolean {
  if (typeof error !== "object" || error === null) return false;
  const { code, originalCode, message, cause, meta } = error as Wrapped;
  return (
    OUTAGE_CODE.test(String(originalCode ?? code)) ||
    OUTAGE_MESSAGE.test(String(message)) ||
    isDatabaseOutage(cause ?? meta?.driverAdapterError)
  );
}

export function unavailable(cause?: unknown): AppError {
  const message = "The service is temporarily unavailable. Try again shortly.";
  return new AppError("unavailable", message, { retry_after_s: 1 }, { cause });
}

/** Turns anything thrown into something safe to show, logging what must stay hidden. */
export function toAppError(error: unknown, traceId?: string): AppError {
  if (error instanceof AppError) return error;
  if (isDatabaseOutage(error)) {
    log.warn({ err: error, trace_id: traceId }, "database unavailable");
    return unavailable(error);
  }
  log.error({ err: error, trace_id: traceId }, "unexpected failure");
  return new AppError("internal_error", "Something went wrong on our side. Try again.");
}
