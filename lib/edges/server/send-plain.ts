import type { ServerResponse } from "node:http";
import { errorReply } from "@/lib/edges/api/error-reply";
import type { AppError } from "@/lib/base/errors/app-error";

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, {
    "content-type": "application/json; charset=utf-8",
    "cache-control": "no-store",
  });
  response.end(JSON.stringify(body));
}

/** An error from outside `/v1`, in the API's format. The connection closes, since a body may be left unread. */
export function sendRefusal(response: ServerResponse, error: AppError): void {
  const { status, headers, body } = errorReply(error);
  response.setHeaders(new Map(Object.entries({ ...headers, connection: "close" })));
  sendJson(response, status, body);
}
