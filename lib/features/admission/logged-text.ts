import type { AppError } from "@/lib/base/errors/app-error";
import { redactSecrets } from "@/lib/base/log/redact";

const MAX_MESSAGE_LENGTH = 1000;

/** A caller's text as the request log may hold it. */
export function storable(text: string, maxLength: number): string {
  return redactSecrets(text).slice(0, maxLength).toWellFormed().replaceAll("\0", "");
}

/** Only a 400 needs its message to be understood. A message quotes what was sent, and that part is left out. */
export function loggedMessage({ code, message }: AppError): string | undefined {
  if (code !== "invalid_request") return undefined;
  return storable(message.replace(/"[^"]*"/g, '"…"'), MAX_MESSAGE_LENGTH);
}
