import type { FastifyReply } from "fastify";
import { traceIdOf } from "@/lib/base/tracing/request-id";
import { AppError } from "@/lib/base/errors/app-error";
import { toAppError } from "@/lib/base/errors/to-app-error";
import { errorReply } from "./error-reply";

/** Fastify's own refusals of a request it cannot read, in our words. */
function fromFramework(error: unknown, maxBodyBytes: number | undefined): AppError | null {
  const { code = "", statusCode = 500 } = (error ?? {}) as { code?: string; statusCode?: number };
  if (error instanceof AppError || statusCode >= 500) return null;
  if (code === "FST_ERR_CTP_BODY_TOO_LARGE") {
    return new AppError("payload_too_large", `The body is larger than this route's ${maxBodyBytes} bytes.`);
  }
  if (code === "FST_ERR_CTP_INVALID_MEDIA_TYPE")
    return new AppError("invalid_request", "Content-Type is malformed.");
  if (code === "FST_ERR_BAD_URL")
    return new AppError("invalid_request", "The URL has a malformed percent escape.");
  if (code === "FST_ERR_MAX_PARAM_LENGTH") return new AppError("not_found", "No such object.");
  const unread = String(code).startsWith("FST_") || code === "ECONNRESET";
  return unread
    ? new AppError("invalid_request", "The request body is incomplete or could not be read.")
    : null;
}

export function sendError(reply: FastifyReply, thrown: unknown): FastifyReply {
  const traceId = traceIdOf(reply.request.id);
  const error = fromFramework(thrown, reply.request.routeOptions?.bodyLimit) ?? toAppError(thrown, traceId);
  const { status, headers, body } = errorReply(error, traceId);
  return reply
    .code(status)
    .headers(headers)
    .type("application/json; charset=utf-8")
    .removeHeader("content-disposition")
    .send(body);
}
