import { refundItemsInFlight } from "@/lib/features/admission/refund-abandoned";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { Batch } from "@/lib/base/db/generated/client";
import { log } from "@/lib/base/log/logger";
import { newId } from "@/lib/base/secrets/random";
import { finishBatch, type Ending } from "../finish-batch";
import { HOLD_MS } from "../limits";
import { stopWatching, watch } from "./watch-holds";

/** Why a run stops early, as the reason of its signal. */
class Interruption extends Error {
  override readonly name = "Interruption";

  /** With `stopReason` the batch ends for good. Without, it can be taken up again. */
  constructor(readonly stopReason?: string) {
    super(stopReason ?? "interrupted");
  }
}

/**
 * A lease that lets one process run a batch. Taking it ends the previous holder's lease and refunds the URLs it was
 * still fetching.
 */
export class Hold {
  private readonly interrupted = new AbortController();
  readonly signal = this.interrupted.signal;

  /** `batch` is kept as it is stored. */
  private constructor(
    readonly id: string,
    public batch: Batch,
  ) {}

  static async take(
    batchId: string,
    payer?: Pick<Batch, "keyId" | "ip">,
    check?: (tx: Tx, batch: Batch) => Promise<void>,
  ): Promise<Hold> {
    const holderId = newId("hold");
    const takenAt = new Date();
    const { batch, wasHeld } = await transaction(async (tx) => {
      const before = await tx.batch.findUniqueOrThrow({ where: { id: batchId } });
      if (!before.finishedAt) await check?.(tx, before);
      await tx.batch.updateMany({ where: { id: batchId, status: "queued" }, data: { status: "running" } });
      const data = { ...payer, holderId, heldUntil: new Date(Date.now() + HOLD_MS) };
      return {
        batch: await tx.batch.update({ where: { id: batchId }, data }),
        wasHeld: before.holderId !== null,
      };
    });
    if (wasHeld) await refundItemsInFlight(batchId, takenAt);
    const hold = new Hold(holderId, batch);
    watch(hold);
    return hold;
  }

  get stopReason(): string | undefined {
    return (this.signal.reason as Interruption | undefined)?.stopReason;
  }

  /** The first reason stands. */
  interrupt(stopReason?: string): void {
    this.interrupted.abort(new Interruption(stopReason));
  }

  /** Also picks up an ending that someone else has written, such as a cancellation. */
  async finish(ending: Ending | undefined): Promise<void> {
    const { id } = this.batch;
    const finished =
      ending && (await transaction((tx) => finishBatch(tx, { id, holderId: this.id }, ending)));
    this.batch = finished ?? (await db().batch.findUniqueOrThrow({ where: { id } }));
  }

  /** If the database cannot be told, the hold runs out by itself. */
  async release(): Promise<void> {
    stopWatching(this);
    await db()
      .batch.updateMany({
        where: { id: this.batch.id, holderId: this.id },
        data: { holderId: null, heldUntil: new Date() },
      })
      .catch((error: unknown) => log.warn({ err: error, batch: this.batch.id }, "could not release a batch"));
  }
}
