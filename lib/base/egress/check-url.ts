import { AppError } from "@/lib/base/errors/app-error";
import { resolveHost } from "./resolve-host";

/**
 * Early notice, when a URL is saved, that it leads to a forbidden address (`aup_violation`). A name that does not
 * resolve yet passes: the guard that counts is `createGuardedAgent`, at each connection.
 */
export async function checkUrl(url: string): Promise<void> {
  try {
    await resolveHost(new URL(url).hostname);
  } catch (error) {
    if (error instanceof AppError) throw error;
  }
}
