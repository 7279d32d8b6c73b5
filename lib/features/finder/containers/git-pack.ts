import { createHash } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { inflate, ZLIB } from "../compression/inflate";
import { mayBeZlib } from "../compression/trials";
import type { MemoryShare } from "../scan";
import { ByteReader } from "./byte-reader";
import { applyDelta } from "./git-delta";
import { inside, type Place, type ScanContent } from "./place";

const PACK_HEADER_BYTES = 12;
const MAX_OBJECT_HEADER_BYTES = 64;
const ID_BYTES = 20;
const TYPES: Record<number, string> = { 1: "commit", 2: "tree", 3: "blob", 4: "tag" };
const DELTA_ON = { offset: 6, id: 7 };
/** A larger object is scanned as a stream, and cannot be a delta or the base of one. */
const MAX_HELD_OBJECT_BYTES = 16 * 1024 * 1024;
/** Git keeps an object's versions together in a pack, so the base of a delta is seldom far back. */
const CACHE_BYTES = 48 * 1024 * 1024;
const MAX_WAITING_BYTES = 16 * 1024 * 1024;
const BOOKKEEPING_BYTES = 300;

/** An object's offset in the pack, or its id. */
type Reference = number | string;

interface ObjectHeader {
  offset: number;
  size: number;
  /** Of a whole object. A delta has a `base` instead. */
  type?: string;
  base?: Reference;
}

interface GitObject {
  type: string;
  id: string;
  content: Buffer;
}

interface Delta {
  offset: number;
  instructions: Buffer;
}

/** Null unless zlib data follows a valid header. */
function parseHeader(bytes: Buffer, offset: number): (ObjectHeader & { length: number }) | null {
  let at = 0;
  let byte = bytes[at++] ?? 0;
  const code = (byte >> 4) & 7;
  let size = byte & 15;
  for (let factor = 16; byte & 0x80 && at < 10; factor *= 128)
    size += ((byte = bytes[at++] ?? 0) & 0x7f) * factor;
  let base: Reference | undefined;
  if (code === DELTA_ON.id) base = bytes.toString("hex", at, (at += ID_BYTES));
  if (code === DELTA_ON.offset) {
    let distance = (byte = bytes[at++] ?? 0) & 0x7f;
    while (byte & 0x80 && at < 20) distance = (distance + 1) * 128 + ((byte = bytes[at++] ?? 0) & 0x7f);
    base = offset - distance;
  }
  const type = TYPES[code];
  return (type || base !== undefined) && mayBeZlib(bytes, at)
    ? { offset, size, type, base, length: at }
    : null;
}

/**
 * Scans each object of a pack, as in a bundle or a `.git` folder inside an archive. Deltas are applied, because a
 * changed key may be stored as its prefix in one object and the rest in another. What is damaged is left in `reader`.
 */
export async function scanGitPack(reader: ByteReader, place: Place, scanContent: ScanContent): Promise<void> {
  const start = await reader.peek(PACK_HEADER_BYTES + MAX_OBJECT_HEADER_BYTES);
  const isEmbedded = reader.position > 0;
  // Programs that read packs hold the signature too.
  if (start.length < PACK_HEADER_BYTES || (isEmbedded && !parseHeader(start.subarray(PACK_HEADER_BYTES), 0)))
    return;
  const memory = place.scan.newMemoryShare();
  try {
    await new Pack(reader, place, scanContent, memory).scan();
  } finally {
    memory.hold(0);
  }
}

class Pack {
  private readonly offsetsById = new Map<string, number>();
  private readonly bases = new LRUCache<number, GitObject>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ content }) => content.length + BOOKKEEPING_BYTES,
    dispose: ({ id }) => this.offsetsById.delete(id),
  });
  /** Deltas whose base has not come yet. A fetched pack has such bases at its end. */
  private readonly waiting = new Map<Reference, Delta[]>();
  private waitingBytes = 0;
  private unappliedDeltas = 0;

  constructor(
    private readonly reader: ByteReader,
    private readonly place: Place,
    private readonly scanContent: ScanContent,
    private readonly memory: MemoryShare,
  ) {}

  async scan(): Promise<void> {
    const { reader } = this;
    const { scan, path } = this.place;
    const startsAt = reader.position;
    let left = reader.consume(PACK_HEADER_BYTES).readUInt32BE(8);
    for (; left > 0 && scan.admitEntry(); left--) {
      const header = parseHeader(await reader.peek(MAX_OBJECT_HEADER_BYTES), reader.position - startsAt);
      if (!header) break;
      reader.consume(header.length);
      if (!(await this.readObject(header))) break;
    }
    for (const delta of [...this.waiting.values()].flat()) await this.scanUnapplied(delta);
    // Only a checksum should be left, of SHA-1 or SHA-256.
    if (left > 0 || ![20, 32].includes((await reader.peek(33)).length))
      scan.skip(path, "the git pack is damaged or cut short");
    else if (this.unappliedDeltas > 0) {
      scan.skip(
        path,
        "the git pack holds changes to files that are not in it, or are too large; scan its repository with --history",
      );
    }
  }

  /** Says whether the object was whole. */
  private async readObject({ offset, size, type, base }: ObjectHeader): Promise<boolean> {
    const { reader, place } = this;
    let isWhole = false;
    async function* inflated(): AsyncGenerator<Buffer> {
      isWhole = (yield* inflate(reader, place.scan, ZLIB)) !== null;
    }
    const content = new ByteReader(inflated());
    const held = size <= MAX_HELD_OBJECT_BYTES ? await content.peek(size + 1) : null;
    if (held?.length !== size || !isWhole) {
      if (base !== undefined) this.unappliedDeltas++;
      await this.scanContent(content, this.placeOf(type ?? "delta", offset));
      return isWhole && held === null;
    }
    // A copy, since what zlib gives is part of a larger buffer.
    const bytes = Buffer.from(held);
    if (base === undefined) await this.add(offset, type as string, bytes);
    else await this.addDelta(base, { offset, instructions: bytes });
    return true;
  }

  private async addDelta(reference: Reference, delta: Delta): Promise<void> {
    const base = this.bases.get(
      typeof reference === "number" ? reference : (this.offsetsById.get(reference) ?? -1),
    );
    if (base) {
      const content = await this.apply(base, delta);
      return content ? this.add(delta.offset, base.type, content) : undefined;
    }
    this.waitingBytes += delta.instructions.length + BOOKKEEPING_BYTES;
    if (this.waitingBytes > MAX_WAITING_BYTES) return this.scanUnapplied(delta);
    if (!this.waiting.get(reference)?.push(delta)) this.waiting.set(reference, [delta]);
  }

  private async apply(base: GitObject, delta: Delta): Promise<Buffer | null> {
    const { scan } = this.place;
    const content = scan.stopped ? null : applyDelta(base.content, delta.instructions, MAX_HELD_OBJECT_BYTES);
    if (content) scan.countInflated(content.length);
    else await this.scanUnapplied(delta);
    return content;
  }

  /** Scans a whole object, and then every delta that was waiting for it. */
  private async add(offset: number, type: string, content: Buffer): Promise<void> {
    const due = await this.keep(offset, type, content);
    for (let next; (next = due.pop());) {
      const made = await this.apply(next.base, next.delta);
      if (made) for (const later of await this.keep(next.delta.offset, type, made)) due.push(later);
      await nextTurn();
    }
  }

  private async keep(
    offset: number,
    type: string,
    content: Buffer,
  ): Promise<{ base: GitObject; delta: Delta }[]> {
    await this.scanContent(ByteReader.of(content), this.placeOf(type, offset));
    const id = createHash("sha1").update(`${type} ${content.length}\0`).update(content).digest("hex");
    const base = { type, id, content };
    this.bases.set(offset, base);
    this.offsetsById.set(id, offset);
    if (!this.memory.hold(this.bases.calculatedSize)) this.bases.clear();
    return [offset, id].flatMap((reference) => {
      const deltas = this.waiting.get(reference) ?? [];
      this.waiting.delete(reference);
      return deltas.map((delta) => ({ base, delta }));
    });
  }

  /** The text that a delta inserts is there to be searched, even without its base. */
  private scanUnapplied({ offset, instructions }: Delta): Promise<void> {
    this.unappliedDeltas++;
    return this.scanContent(ByteReader.of(instructions), this.placeOf("delta", offset));
  }

  /** By offset, as `git verify-pack -v` and `git show-index` list it. */
  private placeOf(type: string, offset: number): Place {
    return inside(this.place, `${type}-at-${offset}`);
  }
}
