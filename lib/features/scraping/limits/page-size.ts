import { AppError } from "@/lib/base/errors/app-error";

export const MEGABYTE = 1024 * 1024;
export const MAX_PAGE_BYTES = 25 * MEGABYTE;

export function tooLarge(what: string, limit = MAX_PAGE_BYTES): AppError {
  return new AppError("payload_too_large", `${what} is larger than the limit of ${limit / MEGABYTE} MB.`);
}
