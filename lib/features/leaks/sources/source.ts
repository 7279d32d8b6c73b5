import type { SourceName } from "@/lib/base/config/leaks";

/** What a source with a search looks for. */
export const KEY_PREFIX = "hd_live_";

export type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

/** Where some content is published. Taken from replies, so it is checked and masked before it is stored. */
export interface Place {
  /** Such as "left-pad 1.3.0". */
  title?: string | null;
  url?: string | null;
  diffUrl?: string | null;
  /** The file's name; entries of an archive are named below it. */
  path?: string | null;
  publishedAt?: string | null;
}

export interface InspectOptions {
  /** The page at `url` takes `#L12`. */
  linksToLines?: boolean;
  /** The content is an excerpt, whose line numbers are not those of the file. */
  hasNoLines?: boolean;
  /** Finds out more about the place. Called only for a key of ours, and may fail without harm. */
  trace?(digest: string, signal: AbortSignal): Promise<Place>;
}

export interface WorkItem<Target> {
  /** An item is scanned once however often its key is listed, unless it `recurs`. */
  key: string;
  /** Names it to the operator. */
  label: string;
  target: Target;
  /** The newest items are scanned first. Without a time, an item counts as newer than those listed before it. */
  publishedAt?: string | null;
  /** It is scanned only when nothing recent is waiting. */
  isOld?: boolean;
  /** It stands for something that changes, and is scanned each time it is listed. Listings that are waiting merge. */
  recurs?: boolean;
}

/** Stored in one transaction, so that the cursor never passes an item that is not queued. */
export interface Batch<Cursor, Target> {
  cursor: Cursor;
  items: WorkItem<Target>[];
}

export interface SourceContext {
  signal: AbortSignal;
  /** Looks for keys in `content` and responds to those that are ours. */
  inspect(content: Content, place: Place, options?: InspectOptions): Promise<void>;
  /** Records that part of the item could not be read or, in a poll, that part of the feed is lost for good. */
  notePartial(reason: string): void;
  /** Records one row or file that could not be read. A few of them do not change the source's status. */
  noteUnread(label: string, reason: string): Promise<void>;
}

export interface PollContext extends SourceContext {
  /** Records a search that did not work. The source is partial until a later poll gets through it. */
  noteIncomplete(reason: string): void;
}

export interface ScanContext<Target> extends SourceContext {
  queue(items: WorkItem<Target>[]): Promise<void>;
}

/** A place where keys get published. Cursors and targets are JSON, and outlive a deployment. */
export interface LeakSource<Cursor = unknown, Target = unknown> {
  name: SourceName;
  /** Its feed is so short that it needs a poll every minute. */
  everyMinute?: true;
  /** Its items wait for those of other sources, which its volume would otherwise bury. */
  bulky?: true;
  /** A variable that it needs and that is not set. */
  missingSetting?(): string | null;
  /** Lists what is new. With no cursor, it starts from now. */
  poll(cursor: Cursor | null, context: PollContext): AsyncIterable<Batch<Cursor, Target>>;
  /** One target for an item that `recurs` and is listed again while it waits. */
  merge?(waiting: Target, listed: Target): Target;
  /** About how many items its request budget covers in the coming cycle, and what the operator knows that budget as. */
  budget?(): Promise<{ items: number; setting: string }>;
  scan(target: Target, context: ScanContext<Target>): Promise<void>;
  /** One cheap request that shows the service is reachable and accepts us. */
  check(signal: AbortSignal): Promise<void>;
}
