import type { Place } from "../containers/place";
import { maskedContext } from "../mask-keys";
import type { Scan } from "../scan";
import { detectLayout, UTF_8, type Layout } from "./layout";
import { locateKeys } from "./locate-keys";

/** The most bytes one key may take up once encoded, wrapped and indented. */
const KEY_REACH = 4096;
export const WINDOW_BYTES = 128 * 1024;
/** A window is searched in one go, so all scanners can put theirs together here. Allocating each costs more than searching it. */
const scratch = Buffer.allocUnsafe(4 * WINDOW_BYTES);

/**
 * Searches one file's bytes a window at a time. Windows overlap on both sides of the part they answer
 * for: ahead so that a key is whole, behind so that a neighbour in its context is seen and masked.
 */
export class TextScanner {
  private parts: Buffer[] = [];
  private length = 0;
  /** Where this window's own part begins, and the line there. */
  private from = 0;
  private line = 1;
  private layout: Layout | undefined;

  constructor(private readonly place: Place) {}

  write(chunk: Buffer): void {
    if (chunk.length === 0 || this.place.isDecodedText) return;
    if (this.length >= WINDOW_BYTES) this.advance();
    this.parts.push(chunk);
    this.length += chunk.length;
  }

  end(): void {
    if (this.length > 0) this.search(this.window(), this.length);
  }

  /** The line that writing has reached. It is counted only if it is asked for, which is seldom. */
  lineHere(): () => number {
    const { parts, length, from, line, layout } = this;
    return () => {
      const window = Buffer.concat(parts, length);
      return line + (layout ?? detectLayout(window)).countLineEnds(window, from, length);
    };
  }

  private window(): Buffer {
    if (this.parts.length === 1) return this.parts[0] as Buffer;
    if (this.length > scratch.length) return Buffer.concat(this.parts, this.length);
    let at = 0;
    for (const part of this.parts) at += part.copy(scratch, at);
    return scratch.subarray(0, at);
  }

  private advance(): void {
    const window = this.window();
    // An even offset keeps the pairs of UTF-16 in step.
    const to = (window.length - KEY_REACH) & ~1;
    this.search(window, to);
    this.layout ??= detectLayout(window);
    this.line += this.layout.countLineEnds(window, this.from, to);
    this.parts = [Buffer.from(window.subarray(to - KEY_REACH))];
    this.length = window.length - to + KEY_REACH;
    this.from = KEY_REACH;
  }

  private search(window: Buffer, to: number): void {
    const keys = locateKeys(window);
    let { line, from: counted } = this;
    for (const [index, key] of keys.entries()) {
      if (key.start < this.from || key.start >= to) continue;
      const layout = (this.layout ??= detectLayout(window));
      line += layout.countLineEnds(window, counted, key.start);
      counted = key.start;
      const { scan, path, encodedAt } = this.place;
      const seen = encodedAt ? { ...key, encoding: "base64" as const } : key;
      scan.found(seen, path, encodedAt ?? (() => line), () => maskedContext(window, keys, index, layout));
    }
  }
}

/** Searches a name, a comment or another piece of an archive that is no file's content. */
export function scanMetadata(scan: Scan, path: string, bytes: Buffer): void {
  const keys = locateKeys(bytes);
  for (const [index, key] of keys.entries()) {
    scan.found(
      key,
      path,
      () => 1,
      () => maskedContext(bytes, keys, index, UTF_8),
    );
  }
}
