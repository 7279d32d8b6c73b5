import type { PollContext } from "../source";
import { hasStatus, ReplyError, SourceError, Throttled } from "../source-errors";

/** GitHub's search often times out on one query and answers the next, so one term's failure must end only that term. */
export class SearchAttempts {
  private hasSucceeded = false;
  private firstFailure: SourceError | undefined;

  constructor(private readonly context: PollContext) {}

  /** The reply to a search for `term`, tried twice. Null if it failed, which is noted. */
  async run<Reply>(term: string, send: () => Promise<Reply>): Promise<Reply | null> {
    try {
      const reply = await send().catch((error: unknown) => {
        if (this.endsAllSearches(error) || isRefusal(error)) throw error;
        return send();
      });
      this.hasSucceeded = true;
      return reply;
    } catch (error) {
      if (this.endsAllSearches(error) || !(error instanceof SourceError)) throw error;
      this.firstFailure ??= error;
      const advice = hasStatus(error, 422) ? " Check LEAK_SEARCH_TERMS." : "";
      this.context.noteIncomplete(`The search for "${term}" failed. ${error.message}${advice}`);
      return null;
    }
  }

  /** If no search worked, the fault is the service's and not one term's. */
  throwIfAllFailed(): void {
    if (!this.hasSucceeded && this.firstFailure) throw this.firstFailure;
  }

  private endsAllSearches(error: unknown): boolean {
    return error instanceof Throttled || hasStatus(error, 401) || this.context.signal.aborted;
  }
}

/** The same request would be refused again. */
function isRefusal(error: unknown): boolean {
  return error instanceof ReplyError && error.status < 500 && error.status !== 408;
}
