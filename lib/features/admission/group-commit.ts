import { AppError } from "@/lib/base/errors/app-error";
import { unavailable } from "@/lib/base/errors/to-app-error";
import { log } from "@/lib/base/log/logger";
import type { BatchResult, Decision, RequestRow, SettlementRow } from "./batch-rows";
import { batchSeconds, batchSize } from "./metrics";
import { BatchSender, type BatchFailure } from "./send-batch";
import { BatchPacer } from "./batch-pacer";

/**
 * Keys that this process has not yet seen wait apart from those it has, and each queue has its own share of a batch,
 * so a flood of made-up keys starves no real one.
 */
const QUEUES = {
  settlements: { limit: 50_000, perBatch: 500 },
  known: { limit: 10_000, perBatch: 500 },
  strangers: { limit: 4000, perBatch: 250 },
};
type QueueName = keyof typeof QUEUES;

const MAX_WAIT_MS = 5000;
const LOCK_WAIT_MS = 250;
const SKIP_LOCKED_FOR_MS = 1000;
const BUSY_RETRY_MS = 20;

interface Waiting {
  queue: QueueName;
  row: RequestRow | SettlementRow;
  keyId: string;
  queuedAt: number;
  resolve(answer: unknown): void;
  reject(error: AppError): void;
}

/** Gathers whatever arrives while one transaction is in flight into the next. Answers leave only after the commit. */
export class GroupCommit {
  private readonly sender = new BatchSender();
  private readonly queues: Record<QueueName, Waiting[]> = { settlements: [], known: [], strangers: [] };
  private readonly pacer = new BatchPacer();
  /** The answers of committed batches, which have yet to be given. */
  private readonly answers: (() => void)[] = [];
  private draining: Promise<void> | undefined;
  private skipLockedUntil = 0;

  /** `onDoubt` is given the charges that were answered 503 although they may have committed. */
  constructor(private readonly onDoubt: (charges: { keyId: string; id: string }[]) => void) {}

  decide(row: RequestRow, keyId: string, known: boolean): Promise<Decision | null> {
    return this.submit(known ? "known" : "strangers", row, keyId);
  }

  settle(row: SettlementRow): Promise<"changed" | "unchanged"> {
    return this.submit("settlements", row, row.key_id);
  }

  async close(): Promise<void> {
    await this.draining;
    await this.sender.close();
  }

  private submit<Answer>(queue: QueueName, row: Waiting["row"], keyId: string): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.queues[queue].length >= QUEUES[queue].limit) reject(unavailable());
      else this.push({ queue, row, keyId, queuedAt: performance.now(), resolve, reject } as Waiting);
    });
  }

  private push(waiting: Waiting): void {
    this.queues[waiting.queue].push(waiting);
    this.draining ??= this.drain();
    this.pacer.noteWaiting(this.waitingCount());
  }

  private waitingCount(): number {
    return this.queues.settlements.length + this.queues.known.length + this.queues.strangers.length;
  }

  private async drain(): Promise<void> {
    for (;;) {
      const departure = this.pacer.nextDeparture(this.waitingCount());
      // The next batch leaves first, so that Postgres works on it while these replies are written.
      for (const answer of this.answers.splice(0)) setImmediate(answer);
      await departure;
      const batch = this.take();
      if (batch.length === 0) break;
      this.pacer.noteBatch(batch.length);
      await this.commit(batch);
    }
    this.sender.rest();
    this.draining = undefined;
  }

  private take(): Waiting[] {
    const tooOld = performance.now() - MAX_WAIT_MS;
    const batch: Waiting[] = [];
    for (const name of Object.keys(QUEUES) as QueueName[]) {
      const queue = this.queues[name];
      while (queue[0] && queue[0].queuedAt < tooOld) queue.shift()?.reject(unavailable());
      batch.push(...queue.splice(0, QUEUES[name].perBatch));
    }
    return batch;
  }

  private async commit(batch: Waiting[]): Promise<void> {
    const settlements = batch.filter((waiting) => waiting.queue === "settlements");
    const requests =
      settlements.length > 0 ? batch.filter((waiting) => waiting.queue !== "settlements") : batch;
    const startedAt = performance.now();
    const sent = await this.sender.send(
      requests.map((waiting) => waiting.row as RequestRow),
      settlements.map((waiting) => waiting.row as SettlementRow),
      startedAt < this.skipLockedUntil ? 0 : LOCK_WAIT_MS,
    );
    if ("failure" in sent) return this.recover(batch, sent.failure, sent.error);

    batchSize.observe(batch.length);
    batchSeconds.observe((performance.now() - startedAt) / 1000);
    this.answers.push(() => this.answer(requests, settlements, sent.result));
  }

  private answer(requests: Waiting[], settlements: Waiting[], { decisions, settled }: BatchResult): void {
    const busy: Waiting[] = [];
    requests.forEach((waiting, index) => {
      if (decisions[index]?.outcome === "busy") busy.push(waiting);
      else waiting.resolve(decisions[index]);
    });
    settlements.forEach((waiting, index) => {
      if (settled[index] === "busy") busy.push(waiting);
      else waiting.resolve(settled[index]);
    });
    if (busy.length > 0) this.retryLater(busy);
  }

  /** While some wallet stays locked, batches pass it by, so that one stuck workspace holds up no other. */
  private retryLater(batch: Waiting[]): void {
    const now = performance.now();
    if (batch.some((waiting) => now - waiting.queuedAt >= LOCK_WAIT_MS))
      this.skipLockedUntil = now + SKIP_LOCKED_FOR_MS;
    setTimeout(() => {
      for (const waiting of batch) {
        if (now - waiting.queuedAt > MAX_WAIT_MS) waiting.reject(unavailable());
        else this.push(waiting);
      }
    }, BUSY_RETRY_MS);
  }

  private async recover(batch: Waiting[], failure: BatchFailure, error: unknown): Promise<void> {
    if (failure === "contended") return this.retryLater(batch);
    if (failure === "bad_row") return this.isolate(batch, error);

    log.warn({ err: error, failure, size: batch.length }, "admission batch failed");
    if (failure === "in_doubt") {
      const charges = batch.filter(({ row }) => "cost" in row && row.cost > 0);
      this.onDoubt(charges.map(({ keyId, row }) => ({ keyId, id: row.id })));
    }
    // What waits behind would meet the same outage, and a prompt refusal serves its callers better.
    const refusal = unavailable(error);
    const behind = Object.values(this.queues).flatMap((queue) => queue.splice(0));
    for (const waiting of [...batch, ...behind]) waiting.reject(refusal);
  }

  /** Halves the batch until the row that Postgres refuses stands alone. */
  private async isolate(batch: Waiting[], error: unknown): Promise<void> {
    if (batch.length === 1) {
      log.error({ err: error }, "the database refused a request's row");
      batch[0]?.reject(
        new AppError("invalid_request", "This request holds a value that cannot be recorded."),
      );
      return;
    }
    const half = Math.ceil(batch.length / 2);
    await this.commit(batch.slice(0, half));
    await this.commit(batch.slice(half));
  }
}
