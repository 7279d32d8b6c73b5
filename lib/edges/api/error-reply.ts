import { newRequestId, traceIdOf } from "@/lib/base/tracing/request-id";
import { serverSettings } from "@/lib/base/config/server";
import type { AppError } from "@/lib/base/errors/app-error";

const CHALLENGED = new Set([401, 402, 403]);

export interface ErrorReply {
  status: number;
  headers: Record<string, string>;
  body: { error: object };
}

/** How every error is answered, under `/v1` and outside it. */
export function errorReply(error: AppError, traceId = traceIdOf(newRequestId())): ErrorReply {
  const { status, code, message, retryable, details } = error;
  const headers: Record<string, string> = {};
  if (CHALLENGED.has(status)) headers["www-authenticate"] = `Bearer error="${code}"`;
  if (details.retry_after_s !== undefined) headers["retry-after"] = String(Math.ceil(details.retry_after_s));
  const docsUrl = `${serverSettings().APP_URL}/docs/errors#${code}`;
  return {
    status,
    headers,
    body: { error: { code, message, ...details, retryable, trace_id: traceId, docs_url: docsUrl } },
  };
}
