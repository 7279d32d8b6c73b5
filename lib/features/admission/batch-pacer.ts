/** A smaller batch costs Postgres more than sending it early saves. */
const SMALLEST_EARLY_BATCH = 12;
/** How much of the highest recent traffic is remembered from one batch to the next. */
const DECAY = 0.98;

/**
 * Says when the next batch leaves: once half the recent traffic is waiting, or else at the end of this turn of the event
 * loop. Postgres then works on one half while Node reads and answers the other. If a batch waited for everything that
 * can be read, it would take nearly all callers at once, and Node and Postgres would stand idle in turn.
 */
export class BatchPacer {
  private traffic = 0;
  private lastSize = 0;
  private release: (() => void) | undefined;

  noteBatch(size: number): void {
    this.traffic = Math.max(size + this.lastSize, this.traffic * DECAY);
    this.lastSize = size;
  }

  noteWaiting(count: number): void {
    if (count >= Math.max(SMALLEST_EARLY_BATCH, this.traffic / 2)) this.depart();
  }

  private depart(): void {
    this.release?.();
    this.release = undefined;
  }

  nextDeparture(waiting: number): Promise<void> {
    return new Promise((resolve) => {
      this.release = resolve;
      setImmediate(resolve);
      this.noteWaiting(waiting);
    });
  }
}
