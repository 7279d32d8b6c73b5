import { once } from "node:events";
import type { Writable } from "node:stream";

/** A reader that takes nothing for this long loses its connection, and with it a place among the open streams. */
const STALL_MS = 5 * 60_000;
/** What a reader gets to take the last events in. */
const CLOSE_GRACE_MS = { urgent: 3000, usual: 60_000 };
const MAX_BUFFERED_LENGTH = 4_000_000;
const RESULT_START = /^\{"id":(\d+),"type":"(\w+)"/;

/** Writes server-sent events, and says when the reader is ready for more. */
export class EventSink {
  private draining: Promise<unknown> | undefined;

  constructor(
    private readonly out: Writable,
    private readonly signal: AbortSignal,
  ) {}

  get isBackedUp(): boolean {
    return this.out.writableNeedDrain;
  }

  /** So much is waiting for the reader that no more results should be put in memory. */
  get isFull(): boolean {
    return this.out.writableLength > MAX_BUFFERED_LENGTH;
  }

  event(name: string, data: object): void {
    this.write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`);
  }

  /** `line` is a stored result, sent as it is. */
  result(line: string): void {
    const [, id, type] = RESULT_START.exec(line) ?? [];
    this.write(`event: ${type}\nid: ${id}\ndata: ${line}\n\n`);
  }

  /** Resolves once the reader has taken what was written, or the signal aborts. */
  async ready(): Promise<void> {
    if (!this.isBackedUp || this.signal.aborted) return;
    this.draining ??= this.drain();
    await this.draining;
  }

  close(haste: keyof typeof CLOSE_GRACE_MS): void {
    if (this.out.destroyed) return;
    const cut = setTimeout(() => this.out.destroy(), CLOSE_GRACE_MS[haste]).unref();
    this.out.once("close", () => clearTimeout(cut)).end();
  }

  private write(text: string): void {
    if (!this.out.destroyed) this.out.write(text);
  }

  private async drain(): Promise<void> {
    const stall = setTimeout(() => this.out.destroy(), STALL_MS);
    await once(this.out, "drain", { signal: this.signal }).catch(() => undefined);
    clearTimeout(stall);
    this.draining = undefined;
  }
}
