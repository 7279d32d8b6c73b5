import type { Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from "node:zlib";
import { AppError } from "@/lib/base/errors/app-error";
import { MAX_PAGE_BYTES, tooLarge } from "../limits/page-size";
import { headerValue, type PageRequest } from "../page-request";
import { DAMAGED_COMPRESSION, TargetFailure } from "../target-failure";
import { GZIP_TRAILER_BYTES, gzipHeaderLength, isGzip } from "./file-signatures";
import type { TargetReply } from "./send-request";

const MAX_ENCODINGS = 3;
const MAX_GZIP_MEMBERS = 1000;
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

/** Reads gzip by its compressed data alone, which marks its own end, so that what follows that does not matter. */
async function gunzipWithoutTrailers(bytes: Buffer, request: PageRequest): Promise<Buffer> {
  const members: Buffer[] = [];
  let [rest, length] = [bytes, 0];
  do {
    const data = rest.subarray(gzipHeaderLength(rest));
    const inflater = createInflateRaw(INFLATE_OPTIONS);
    const member = await collect(inflater.end(data), request);
    length += member.length;
    if (length > MAX_PAGE_BYTES) throw tooLarge("The page");
    if (members.push(member) > MAX_GZIP_MEMBERS) throw new Error("too many members");
    rest = data.subarray(inflater.bytesWritten + GZIP_TRAILER_BYTES);
  } while (isGzip(rest));
  return Buffer.concat(members);
}

/** Browsers forgive a missing trailer and stray bytes after it. Data that is cut short or corrupt still fails. */
async function gunzip(bytes: Buffer, request: PageRequest): Promise<Buffer> {
  try {
    return await collect(createGunzip(INFLATE_OPTIONS).end(bytes), request);
  } catch (error) {
    if (error instanceof AppError || !isGzip(bytes) || (error as Error).message === "incorrect data check")
      throw error;
    return gunzipWithoutTrailers(bytes, request);
  }
}

function inflaterFor(encoding: string, bytes: Buffer): Transform {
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
      bytes = await (encoding.endsWith("gzip")
        ? gunzip(bytes, request)
        : collect(inflaterFor(encoding, bytes).end(bytes), request));
    }
    return bytes;
  } catch (error) {
    if (error instanceof AppError) throw error;
    throw new TargetFailure("unreadable", DAMAGED_COMPRESSION);
  }
}

/** The inflated body. Reading stops as soon as it passes the page limit, however small it was on the wire. */
export async function readBody({ headers, body }: TargetReply, request: PageRequest): Promise<Buffer> {
  if (Number(headerValue(headers, "content-length")) > MAX_PAGE_BYTES) throw tooLarge("The page");
  const bytes = await collect(body, request);
  const encodings = encodingsOf(headers["content-encoding"]);
  const content = encodings.length > 0 && bytes.length > 0 ? await inflate(bytes, encodings, request) : bytes;
  // A file such as sitemap.xml.gz is gzip itself, whatever was done to it for the transfer.
  return isGzip(content) ? inflate(content, ["gzip"], request) : content;
}
