import type { Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from "node:zlib";
import type { Dispatcher } from "undici";
import { AppError } from "@/lib/base/errors/app-error";
import { MAX_PAGE_BYTES, tooLarge } from "../limits/page-size";
import { headerValue, type PageRequest } from "../page-request";
import { TargetFailure } from "../target-failure";

const MAX_ENCODINGS = 3;
const INFLATE_OPTIONS = { chunkSize: 64 * 1024 };

async function collect(chunks: AsyncIterable<Buffer>, request: PageRequest): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > MAX_PAGE_BYTES) throw tooLarge("The page");
    await request.memory.grow(chunk.length, request);
    parts.push(chunk);
  }
  return Buffer.concat(parts, length);
}

function inflaterFor(encoding: string, bytes: Buffer): Transform {
  if (encoding.endsWith("gzip")) return createGunzip(INFLATE_OPTIONS);
  if (encoding === "br") return createBrotliDecompress(INFLATE_OPTIONS);
  if (encoding !== "deflate") throw new Error(`${encoding} was not asked for`);
  // Some servers leave out the zlib header that "deflate" calls for.
  return (bytes.readUInt8(0) & 0x0f) === 8
    ? createInflate(INFLATE_OPTIONS)
    : createInflateRaw(INFLATE_OPTIONS);
}

/** Innermost first. Labels that name no compression, such as `identity` or a stray charset, are left out. */
function encodingsOf(header: string | string[] | undefined): string[] {
  const labels = String(header ?? "").split(",");
  return labels
    .map((label) => label.trim().toLowerCase())
    .filter((label) => /^((x-)?gzip|deflate|br|zstd|compress)$/.test(label));
}

async function inflate(compressed: Buffer, encodings: string[], request: PageRequest): Promise<Buffer> {
  try {
    if (encodings.length > MAX_ENCODINGS) throw new Error("too many layers");
    let bytes = compressed;
    for (const encoding of encodings.toReversed()) {
      bytes = await collect(inflaterFor(encoding, bytes).end(bytes), request);
    }
    return bytes;
  } catch (error) {
    if (error instanceof AppError) throw error;
    throw new TargetFailure("unreadable", "The page's compression is damaged or of an unsupported kind.");
  }
}

/** The inflated body. Reading stops as soon as it passes the page limit, however small it was on the wire. */
export async function readBody(
  { headers, body }: Dispatcher.ResponseData,
  request: PageRequest,
): Promise<Buffer> {
  if (Number(headerValue(headers, "content-length")) > MAX_PAGE_BYTES) throw tooLarge("The page");
  const bytes = await collect(body, request);
  const encodings = encodingsOf(headers["content-encoding"]);
  return encodings.length > 0 && bytes.length > 0 ? inflate(bytes, encodings, request) : bytes;
}
