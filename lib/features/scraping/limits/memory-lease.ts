import { scrapingSettings } from "@/lib/base/config/scraping";
import type { Caller } from "../caller";
import { FairSlots, type ReleaseSlot } from "./fair-slots";
import { MEGABYTE } from "./page-size";

const ALWAYS_GRANTED_BYTES = 256 * 1024;
const OVERFLOW_PAGES = 4;

// If every half-read page waited for memory that the others hold, none would finish. A few may always go on.
const overflow = new FairSlots(() => OVERFLOW_PAGES);
let bytesInUse = 0;

/** One page's share of `SCRAPE_MEMORY_MB`. A download that finds the budget spent pauses until it has a turn. */
export class MemoryLease {
  private bytes = 0;
  private released = false;
  private releaseOverflow?: ReleaseSlot;

  async grow(bytes: number, { workspaceId, signal }: Caller): Promise<void> {
    signal.throwIfAborted();
    this.bytes += bytes;
    bytesInUse += bytes;
    if (this.bytes <= ALWAYS_GRANTED_BYTES || this.releaseOverflow) return;
    if (bytesInUse <= scrapingSettings().SCRAPE_MEMORY_MB * MEGABYTE) return;
    const release = await overflow.acquire(workspaceId, signal);
    if (this.released) release();
    else this.releaseOverflow = release;
  }

  release(): void {
    this.released = true;
    bytesInUse -= this.bytes;
    this.releaseOverflow?.();
  }
}
