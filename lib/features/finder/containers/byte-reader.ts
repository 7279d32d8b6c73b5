const EMPTY: Buffer = Buffer.alloc(0);

/** Reads a stream of chunks with look-ahead, holding no more than was asked for plus one chunk. */
export class ByteReader {
  private head = EMPTY;
  private ended = false;
  /** How many bytes have been consumed and not put back. */
  position = 0;

  constructor(private readonly chunks: AsyncIterator<Buffer> | Iterator<Buffer>) {}

  static of(bytes: Buffer): ByteReader {
    return new ByteReader([bytes].values());
  }

  /** Whether the stream is known to end with the bytes at hand. */
  get hasAllAtHand(): boolean {
    return this.ended;
  }

  /** All the bytes at hand, without consuming them: at least `length`, unless the stream ends first. */
  async peek(length: number): Promise<Buffer> {
    if (this.head.length >= length || this.ended) return this.head;
    const parts = this.head.length > 0 ? [this.head] : [];
    for (let held = this.head.length; held < length;) {
      const next = await this.chunks.next();
      if (next.done) {
        this.ended = true;
        break;
      }
      parts.push(next.value);
      held += next.value.length;
    }
    return (this.head = parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts));
  }

  /** Consumes up to `length` of the bytes at hand. */
  consume(length: number): Buffer {
    const bytes = this.head.subarray(0, length);
    this.head = this.head.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /** Exactly `length` bytes, unless the stream ends first. */
  async read(length: number): Promise<Buffer> {
    await this.peek(length);
    return this.consume(length);
  }

  putBack(bytes: Buffer): void {
    this.position -= bytes.length;
    if (bytes.length > 0) this.head = this.head.length > 0 ? Buffer.concat([bytes, this.head]) : bytes;
  }

  /** Streams the next `length` bytes, calling `onShort` if there are fewer. */
  async *take(length: number, onShort?: () => void): AsyncGenerator<Buffer> {
    for (let left = length; left > 0;) {
      if (this.head.length === 0 && (await this.peek(1)).length === 0) return onShort?.();
      const bytes = this.consume(left);
      left -= bytes.length;
      yield bytes;
    }
  }

  /**
   * Streams up to the place `find` names, or to the end. `find` is given the bytes at hand and how many
   * went before them; it may answer -1 for a mark in the last `margin` bytes, which it will see again.
   */
  async *until(margin: number, find: (bytes: Buffer, passed: number) => number): AsyncGenerator<Buffer> {
    for (let passed = 0; ;) {
      const bytes = await this.peek(Math.max(1, 2 * margin));
      const mark = find(bytes, passed);
      const length = mark >= 0 ? mark : bytes.length - (this.ended ? 0 : margin);
      const isLast = mark >= 0 || this.ended;
      if (length > 0) yield this.consume(length);
      if (isLast) return;
      passed += length;
    }
  }

  /** Consumes a run of zero bytes in whole multiples of `unit`, and says how long it was. */
  async skipZeros(unit: number): Promise<number> {
    for (let skipped = 0; ;) {
      const bytes = await this.peek(unit);
      let zeros = 0;
      while (zeros < bytes.length && bytes[zeros] === 0) zeros++;
      const length = bytes.length < unit && zeros === bytes.length ? zeros : zeros - (zeros % unit);
      if (length === 0) return skipped;
      skipped += this.consume(length).length;
    }
  }
}
