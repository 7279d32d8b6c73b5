// Reads an HTTP/1 reply as browsers do, where Node's parsers refuse it. Only for a connection that is never reused.
import type { ResponseHeaders } from "../page-request";
import { TargetFailure } from "../target-failure";
import { MAX_HEADER_BYTES } from "./dispatchers";

const STATUS_LINE = /^HTTP\/1\.\d[ \t]+([1-9]\d\d)(?!\d)/i;
const HEADER_LINE = /^([\w!#$%&'*+.^`|~-]+)[ \t]*:[ \t]*([^]*)$/;
const CHUNK_SIZE = /^[ \t]*([\da-f]{1,12})[ \t]*(?:;|$)/i;
/** Anything but a tab, printable ASCII and the high bytes that carry other encodings. */
const CONTROL_CHARACTERS = /[^\t -~\x80-\xff]/g;
const MAX_INTERIM_REPLIES = 10;

export interface HttpReply {
  statusCode: number;
  headers: ResponseHeaders;
  body: AsyncIterable<Buffer>;
}

function notHttp(): TargetFailure {
  return new TargetFailure("network", "The target's answer is not valid HTTP.");
}

class ByteReader {
  private unread: Buffer = Buffer.alloc(0);

  constructor(private readonly source: AsyncIterator<Buffer>) {}

  /** Up to `most` bytes, or null at the end of the connection. */
  async bytes(most = Infinity): Promise<Buffer | null> {
    if (this.unread.length === 0) {
      const next = await this.source.next();
      if (next.done) return null;
      this.unread = next.value;
    }
    const taken = this.unread.subarray(0, most);
    this.unread = this.unread.subarray(taken.length);
    return taken;
  }

  /** The next line, whether it ends in CRLF or a bare LF. */
  async line(): Promise<string> {
    for (let line = ""; line.length <= MAX_HEADER_BYTES;) {
      const bytes = await this.bytes();
      if (!bytes) throw new Error("the connection closed in the middle of the reply");
      const end = bytes.indexOf("\n");
      line += bytes.toString("latin1", 0, end < 0 ? undefined : end);
      if (end < 0) continue;
      this.unread = bytes.subarray(end + 1);
      return line.endsWith("\r") ? line.slice(0, -1) : line;
    }
    throw notHttp();
  }
}

async function readHeaders(reader: ByteReader): Promise<Map<string, string[]>> {
  const lines: string[] = [];
  let length = 0;
  for (let line = await reader.line(); line !== ""; line = await reader.line()) {
    if ((length += line.length + 1) > MAX_HEADER_BYTES) throw notHttp();
    // A line that starts with white space continues the one before.
    lines.push(/^[ \t]/.test(line) ? `${lines.pop()} ${line.replace(/^[ \t]+/, "")}` : line);
  }
  const headers = new Map<string, string[]>();
  for (const line of lines) {
    const [, written, value = ""] = HEADER_LINE.exec(line) ?? [];
    const [name, printable] = [written?.toLowerCase(), value.replace(CONTROL_CHARACTERS, " ")];
    if (!name || (name === "set-cookie" && printable !== value)) continue;
    if (!headers.has(name)) headers.set(name, []);
    headers.get(name)?.push(printable.replace(/(?<![ \t])[ \t]+$/, ""));
  }
  return headers;
}

async function* exactly(reader: ByteReader, length: number): AsyncGenerator<Buffer> {
  for (let left = length; left > 0;) {
    const bytes = await reader.bytes(left);
    if (!bytes) throw new Error("the connection closed before the end of the body");
    left -= bytes.length;
    yield bytes;
  }
}

async function* chunks(reader: ByteReader): AsyncGenerator<Buffer> {
  for (;;) {
    const size = parseInt(CHUNK_SIZE.exec(await reader.line())?.[1] ?? "", 16);
    if (size === 0) return;
    if (Number.isNaN(size)) throw notHttp();
    yield* exactly(reader, size);
    if ((await reader.line()) !== "") throw notHttp();
  }
}

async function* untilClosed(reader: ByteReader): AsyncGenerator<Buffer> {
  for (let bytes = await reader.bytes(); bytes; bytes = await reader.bytes()) yield bytes;
}

/** Chunks outrank a length. Lengths that differ leave no way to tell where the body ends. */
function bodyOf(reader: ByteReader, status: number, headers: Map<string, string[]>): AsyncGenerator<Buffer> {
  const stated = headers.get("content-length")?.flatMap((value) => value.split(",")) ?? [];
  headers.delete("content-length");
  if (status === 204 || status === 304) return exactly(reader, 0);
  if (/chunked/i.test(String(headers.get("transfer-encoding")))) return chunks(reader);
  const [length, other] = new Set(stated.filter((value) => /^\s*\d+\s*$/.test(value)).map(Number));
  if (other !== undefined) throw notHttp();
  if (length === undefined) return untilClosed(reader);
  headers.set("content-length", [String(length)]);
  return exactly(reader, length);
}

export async function readLeniently(connection: AsyncIterable<Buffer>): Promise<HttpReply> {
  const reader = new ByteReader(connection[Symbol.asyncIterator]());
  for (let interim = 0; interim <= MAX_INTERIM_REPLIES; interim++) {
    const statusCode = Number(STATUS_LINE.exec((await reader.line()) || (await reader.line()))?.[1]);
    if (!statusCode) break;
    const found = await readHeaders(reader);
    if (statusCode < 200) continue;
    const body = bodyOf(reader, statusCode, found);
    const entries = [...found].map(([name, values]) => [name, values.length === 1 ? values[0] : values]);
    return { statusCode, headers: Object.fromEntries(entries) as ResponseHeaders, body };
  }
  throw notHttp();
}
