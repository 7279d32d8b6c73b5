import type { Writable } from "node:stream";
import { log } from "@/lib/base/log/logger";
import { toProgress } from "../batch-view";
import { resultLines } from "../read-results";
import type { Hold } from "../running/hold";
import { runBatch } from "../running/run-batch";
import { EventSink } from "./event-sink";

const PROGRESS_EVERY_MS = 250;
const PROGRESS_EVERY_RESULTS = 50;
const KEY_ENDED = new Set([
  "revoked",
  "expired",
  "disabled",
  "unauthorized_ip",
  "insufficient_scope",
  "workspace_suspended",
]);

const STOP_WARNINGS: Record<string, string> = {
  workspace_balance: "The workspace has run out of credits.",
  key_ceiling_exceeded: "The key has reached its credit ceiling.",
  workspace_suspended: "The workspace has been suspended.",
  budget_exceeded: "The key or its project has spent its budget for this period.",
  time_limit: "A stream lasts 6 hours at most.",
};

/**
 * Sends the stored results after `afterId`, then runs the rest. A result is sent only once it is committed. If the
 * connection closes with neither `end` nor `auth_revoked`, the stream can be resumed.
 */
export async function serveStream(hold: Hold, afterId: number, out: Writable): Promise<void> {
  const stream = new Stream(hold, afterId, new EventSink(out, hold.signal));
  out.once("close", () => hold.interrupt());
  if (out.destroyed) hold.interrupt();
  await stream
    .run()
    .catch((error: unknown) => log.warn({ err: error, batch: hold.batch.id }, "stream broke off"));
  // Released first, so that a reader who sees the end can open the next stream at once.
  await hold.release();
  stream.close();
}

class Stream {
  private sinceProgress = 0;
  private warned = false;
  private catchingUp: Promise<void> | undefined;
  private readonly ticker = setInterval(() => this.sink.isBackedUp || this.progress(), PROGRESS_EVERY_MS);

  constructor(
    private readonly hold: Hold,
    private sentId: number,
    private readonly sink: EventSink,
  ) {}

  private get unsent(): number {
    return this.hold.batch.done + this.hold.batch.errored - this.sentId;
  }

  async run(): Promise<void> {
    await this.catchUp();
    if (this.hold.batch.finishedAt) return;
    await runBatch(this.hold, {
      mayStart: async () => {
        await this.catchingUp;
        await this.sink.ready();
        return true;
      },
      onResults: (lines) => this.offer(lines),
      onLowCredits: (balance) => this.warnOnce(balance),
    }).finally(() => this.catchingUp);
  }

  close(): void {
    clearInterval(this.ticker);
    const { batch, stopReason } = this.hold;
    const progress = toProgress(batch);
    const ids = { trace_id: batch.traceId, job_id: batch.id };
    if (stopReason && KEY_ENDED.has(stopReason)) {
      this.sink.event("auth_revoked", { code: stopReason, ...progress, ...ids });
      return this.sink.close("urgent");
    }
    if (!batch.finishedAt || this.unsent > 0) return this.sink.close("urgent");

    const message = batch.stopReason && STOP_WARNINGS[batch.stopReason];
    if (message) this.sink.event("warning", { code: batch.stopReason, message });
    this.progress();
    this.sink.event("end", { status: batch.status, stop_reason: batch.stopReason, ...progress, ...ids });
    this.sink.close("usual");
  }

  /** The pages in flight when a reader falls behind can be gigabytes, so they wait in the database. */
  private offer(lines: string[]): void {
    if (this.catchingUp) return;
    if (this.unsent === lines.length && !this.sink.isFull) this.send(lines);
    else this.catchingUp = this.catchUp();
  }

  /** Sends the stored results that the reader lacks, as fast as it takes them. */
  private async catchUp(): Promise<void> {
    const { hold, sink } = this;
    try {
      while (this.unsent > 0) {
        await sink.ready();
        if (hold.signal.aborted) return;
        const next = await resultLines(hold.batch.id, this.sentId).next();
        if (next.done) return;
        this.send(next.value);
      }
    } catch (error) {
      log.warn({ err: error, batch: hold.batch.id }, "could not read a stream's results");
      hold.interrupt();
    } finally {
      this.catchingUp = undefined;
    }
  }

  private send(lines: string[]): void {
    for (const line of lines) {
      this.sink.result(line);
      this.sentId += 1;
      if (++this.sinceProgress === PROGRESS_EVERY_RESULTS) this.progress();
    }
  }

  private progress(): void {
    this.sink.event("progress", toProgress(this.hold.batch));
    this.sinceProgress = 0;
    this.ticker.refresh();
  }

  private warnOnce(balance: number): void {
    if (!this.warned)
      this.sink.event("warning", {
        code: "low_credits",
        message: "The balance will not cover every URL.",
        balance,
      });
    this.warned = true;
  }
}
