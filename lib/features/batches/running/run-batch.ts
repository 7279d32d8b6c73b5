import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Charge } from "@/lib/features/admission/charge";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { toAppError } from "@/lib/base/errors/to-app-error";
import type { KeyIdentity } from "@/lib/features/keys/token";
import { FairSlots, type ReleaseSlot } from "@/lib/features/scraping/limits/fair-slots";
import { mustNotRepeat, performScrape } from "@/lib/features/scraping/perform-scrape";
import { priceScrape, type ScrapePrice } from "@/lib/features/scraping/price-scrape";
import { itemsLeft, type Item } from "../batch-inputs";
import { toProgress } from "../batch-view";
import type { Ending } from "../finish-batch";
import type { Hold } from "./hold";
import { ResultWriter, type Finished } from "./result-writer";

/** Test keys get sample data instantly and for free, so without this limit they could flood the request log. */
const TEST_URLS_PER_SECOND = 200;
/**
 * This share of the concurrency is charged in advance, so that the next fetch can start without waiting for the
 * database.
 */
const PAID_AHEAD = 1 / 4;
const OUT_OF_CREDITS = new Set(["key_ceiling_exceeded", "budget_exceeded", "workspace_balance"]);
/** Refusals of one URL, which say nothing about the others. */
const URL_REFUSED = new Set(["domain_not_allowed", "cost_not_allowed"]);

export interface RunOptions {
  /** Awaited before each fetch. False starts no more, and lets those in flight finish. */
  mayStart(): boolean | Promise<boolean>;
  onResults?(lines: string[]): void;
  /** The balance will not cover the URLs left. */
  onLowCredits?(balance: number): void;
}

/** Fetches the held batch's remaining URLs, each through admission, and records its ending if it has one. */
export async function runBatch(hold: Hold, options: RunOptions): Promise<void> {
  const { keyId, mode } = hold.batch;
  const { tokenDigest } = await db().apiKey.findUniqueOrThrow({ where: { id: keyId } });
  await new BatchRun(hold, { keyId, mode, digest: tokenDigest ?? "" }, options).run();
}

class BatchRun {
  private readonly writer: ResultWriter;
  private readonly slots: FairSlots;
  private readonly lanes: number;
  private longestLimitMs = 0;
  private unstarted: number;
  private outOfCredits: string | undefined;

  constructor(
    private readonly hold: Hold,
    private readonly key: KeyIdentity,
    private readonly options: RunOptions,
  ) {
    this.writer = new ResultWriter(hold, (lines) => options.onResults?.(lines));
    const { concurrency } = hold.batch;
    this.slots = new FairSlots(() => concurrency);
    this.lanes = concurrency + Math.floor(concurrency * PAID_AHEAD);
    this.unstarted = toProgress(hold.batch).queued;
    setMaxListeners(0, hold.signal);
  }

  async run(): Promise<void> {
    const { id, total } = this.hold.batch;
    const items = itemsLeft(id, total);
    const lanes = await Promise.allSettled(Array.from({ length: this.lanes }, () => this.work(items)));
    await this.writer.flush();
    for (const lane of lanes) if (lane.status === "rejected") throw lane.reason;
    await this.hold.finish(this.ending());
  }

  private ending(): Ending | undefined {
    if (toProgress(this.hold.batch).queued === 0) return { status: "completed" };
    const stopReason = this.hold.stopReason ?? (this.hold.signal.aborted ? undefined : this.outOfCredits);
    return stopReason ? { status: "stopped", stopReason } : undefined;
  }

  private async work(items: AsyncIterator<Item>): Promise<void> {
    const { signal, batch } = this.hold;
    const paceMs = batch.mode === "test" ? (1000 * this.lanes) / TEST_URLS_PER_SECOND : 0;
    for (let first = true; this.unstarted > 0; first = false) {
      if (paceMs && !first) await sleep(paceMs);
      await this.writer.room();
      if (!(await this.options.mayStart()) || signal.aborted || this.outOfCredits) return;
      const next = await items.next();
      if (next.done || signal.aborted) return;
      this.unstarted -= 1;
      const finished = await this.scrape(next.value);
      if (finished) this.writer.add(finished);
    }
  }

  /** Null when the URL is left without a result, and unpaid. */
  private async scrape(item: Item): Promise<Finished | null> {
    const { signal, batch } = this.hold;
    let charge: Charge | null = null;
    let release: ReleaseSlot | undefined;
    try {
      charge = await this.pay(priceScrape(item.input, this.key.mode));
      if (!charge) return null;
      release = await this.slots.acquire(batch.workspaceId, signal);
      charge.startClock();
      const page = await performScrape(item.input, charge, signal);
      const work = { outcome: "ok", httpStatus: page.http_status } as const;
      return { result: { type: "page", index: item.index, ...page }, charge, work };
    } catch (thrown) {
      if (!signal.aborted) {
        const error = toAppError(thrown, batch.traceId);
        // Every later URL would be fetched only to be refused the model in the same way.
        if (item.input.parser === "ai" && OUT_OF_CREDITS.has(error.code)) this.outOfCredits = error.code;
        return failure(item, error, charge);
      }
      // A URL with no result is fetched again when the batch is taken up.
      if (release && mustNotRepeat(item.input)) return failure(item, interruptedPost(), charge);
      await charge?.settle({ outcome: "unavailable" });
      return null;
    } finally {
      release?.();
    }
  }

  private async pay({ timeLimitMs, ...price }: ScrapePrice): Promise<Charge | null> {
    const { id: batchId, kind, ip, tag, userAgent } = this.hold.batch;
    const labels = { tag: tag ?? undefined, userAgent: userAgent ?? undefined };
    const route =
      kind === "job"
        ? ({ scope: "jobs", endpoint: "/v1/jobs" } as const)
        : ({ scope: "stream", endpoint: "/v1/stream" } as const);
    // A URL that is paid ahead waits for one other at most.
    this.longestLimitMs = Math.max(this.longestLimitMs, timeLimitMs);
    try {
      // A batch is limited by its concurrency. Counting its URLs as requests would starve the workspace's other calls.
      const charge = await Charge.open(
        { key: this.key, ip, batchId, rated: false, ...labels, ...route, ...price },
        timeLimitMs + this.longestLimitMs,
      );
      const { balance, charged } = charge.admission;
      if (charged > 0 && balance < charged * this.unstarted) this.options.onLowCredits?.(balance);
      return charge;
    } catch (thrown) {
      const { code, retryable } = toAppError(thrown);
      if (URL_REFUSED.has(code)) throw thrown;
      if (OUT_OF_CREDITS.has(code)) this.outOfCredits = code;
      else this.hold.interrupt(retryable ? undefined : code);
      return null;
    }
  }
}

function interruptedPost(): AppError {
  const message = "This POST was interrupted. The target may have received it, so it was not sent again.";
  return new AppError("unavailable", message, { retryable: false });
}

function failure(
  { index, input }: Item,
  { code, message, retryable, details }: AppError,
  charge: Charge | null,
): Finished {
  const httpStatus = typeof details.http_status === "number" ? details.http_status : undefined;
  const reason = typeof details.reason === "string" ? details.reason : undefined;
  return {
    result: {
      type: "error",
      index,
      url: input.url,
      code,
      message,
      retryable,
      http_status: httpStatus,
      reason,
    },
    charge: charge ?? undefined,
    work: { outcome: code, httpStatus },
  };
}
