import { notFound } from "next/navigation";
import { AppError, type ErrorCode } from "@/lib/base/errors/app-error";
import type { ActionResult } from "./action-result";
import { toProblem } from "./run-action";

const EXPLAINED_ON_THE_PAGE: ErrorCode[] = ["forbidden", "invalid_request", "not_configured"];

/**
 * Runs a page's reads. Something missing shows the not-found page; a refusal or a bad filter in the URL comes back
 * for the page to explain; any other failure goes on to the error page.
 */
export async function loadForPage<Value>(read: () => Promise<Value>): Promise<ActionResult<Value>> {
  try {
    return { ok: true, value: await read() };
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    if (error.code === "not_found") notFound();
    if (!EXPLAINED_ON_THE_PAGE.includes(error.code)) throw error;
    return toProblem(error);
  }
}
