import type { Charge } from "@/lib/features/admission/charge";
import { settlingSql, type Settlement, type WorkResult } from "@/lib/features/admission/settle";
import { db } from "@/lib/base/db/client";
import { log } from "@/lib/base/log/logger";
import type { Result } from "../batch-view";
import { sealLines } from "../sealed-lines";
import type { Hold } from "./hold";

const MAX_GROUP_RESULTS = 250;
const MAX_GROUP_LENGTH = 4_000_000;
/** Results that finish within this time share a commit. */
const GATHER_MS = 20;

type WithoutId<Each> = Each extends unknown ? Omit<Each, "id"> : never;

export interface Finished {
  result: WithoutId<Result>;
  /** Absent for a URL that was refused before any charge. */
  charge?: Charge;
  work: WorkResult;
}

interface Waiting {
  index: number;
  line: string;
  credits: number;
  isPage: boolean;
  charge: Charge | undefined;
  settlements: Settlement[];
}

/** Stores results in the statement that settles their charges, so a URL is paid for exactly when its result is kept. */
export class ResultWriter {
  private readonly waiting: Waiting[] = [];
  private waitingLength = 0;
  private lastId: number;
  private broken = false;
  private writing: Promise<void> | undefined;
  private groupWritten: Promise<void> = Promise.resolve();

  constructor(
    private readonly hold: Hold,
    private readonly onStored: (lines: string[]) => void,
  ) {
    this.lastId = hold.batch.done + hold.batch.errored;
  }

  add({ result, charge, work }: Finished): void {
    const { type, index, ...rest } = result;
    const line = JSON.stringify({ id: ++this.lastId, type, index, ...rest });
    const isPage = type === "page";
    const settlements = charge?.settlements(work) ?? [];
    this.waiting.push({
      index,
      line,
      isPage,
      credits: isPage ? (charge?.credits ?? 0) : 0,
      charge,
      settlements,
    });
    this.waitingLength += line.length;
    this.writing ??= this.writeAll();
  }

  /** Waits while the database is behind, which bounds the memory that results take. */
  async room(): Promise<void> {
    while (this.waiting.length > 2 * MAX_GROUP_RESULTS || this.waitingLength > 2 * MAX_GROUP_LENGTH)
      await this.groupWritten;
  }

  async flush(): Promise<void> {
    await this.writing;
  }

  private async writeAll(): Promise<void> {
    while (this.waiting.length > 0) await (this.groupWritten = this.writeGroup());
    this.writing = undefined;
  }

  private async writeGroup(): Promise<void> {
    if (this.waiting.length < MAX_GROUP_RESULTS && this.waitingLength < MAX_GROUP_LENGTH) {
      await new Promise((resolve) => setTimeout(resolve, GATHER_MS));
    }
    let count = 0;
    let length = 0;
    for (const { line } of this.waiting) {
      length += line.length;
      if (++count === MAX_GROUP_RESULTS || length >= MAX_GROUP_LENGTH) break;
    }
    const group = this.waiting.splice(0, count);
    this.waitingLength -= length;

    // After one group is lost, later ones would leave a gap in the ids.
    this.broken ||= !(await this.store(group).catch((error: unknown) => {
      log.warn({ err: error, batch: this.hold.batch.id }, "could not store results");
      return false;
    }));
    if (!this.broken) return this.onStored(group.map(({ line }) => line));
    this.hold.interrupt();
    // If the statement did commit and only its answer was lost, these are settled already and stay paid.
    await Promise.all(group.map(async ({ charge }) => charge?.settle({ outcome: "unavailable" })));
  }

  /** False when the batch has been cancelled or taken over. */
  private async store(group: Waiting[]): Promise<boolean> {
    const { batch, id: holderId } = this.hold;
    const pages = group.filter(({ isPage }) => isPage).length;
    const counts = {
      done: batch.done + pages,
      errored: batch.errored + group.length - pages,
      creditsUsed: batch.creditsUsed + BigInt(group.reduce((sum, { credits }) => sum + credits, 0)),
    };
    const sealed = await sealLines(
      batch.id,
      group.map(({ line }) => line),
    );
    const settled = await db().$queryRaw<unknown[]>`
      WITH held AS (
        UPDATE batches SET done = ${counts.done}, errored = ${counts.errored}, credits_used = ${counts.creditsUsed}
        WHERE id = ${batch.id} AND holder_id = ${holderId} AND finished_at IS NULL RETURNING id, done + errored AS last_id
      ), stored AS (
        INSERT INTO batch_results (batch_id, last_id, indexes, sealed)
        SELECT id, last_id, ${group.map(({ index }) => index)}::int[], ${sealed}::bytea FROM held RETURNING 1
      )
      SELECT ${settlingSql(group.flatMap(({ settlements }) => settlements))} IS NULL AS unused FROM stored`;
    if (settled.length > 0) this.hold.batch = { ...this.hold.batch, ...counts };
    return settled.length > 0;
  }
}
