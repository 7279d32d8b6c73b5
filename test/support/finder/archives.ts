import { crc32, deflateRawSync, gzipSync } from "node:zlib";
import { pack } from "tar-stream";

export type Files = Record<string, Buffer | string>;

export async function tar(files: Files): Promise<Buffer> {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) archive.entry({ name, mtime: new Date(0) }, content);
  archive.finalize();
  const chunks = [];
  for await (const chunk of archive) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export async function tgz(files: Files): Promise<Buffer> {
  return gzipSync(await tar(files));
}

export interface ZipOptions {
  stored?: boolean;
  /** Leaves the sizes out of the header, as a writer that cannot seek does. */
  descriptor?: "signed" | "unsigned";
  zip64?: boolean;
  /** Only claimed in the headers; the data is written as `stored` or `compress` says. */
  method?: number;
  compress?: (content: Buffer) => Buffer;
  encrypted?: boolean;
  extra?: string;
  entryComment?: string;
  comment?: string;
}

function littleEndian(width: number, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, index) => bytes.writeUIntLE(value, index * width, Math.min(width, 6)));
  return bytes;
}

/** Writes the variants of the format that no one tool produces. */
export function zip(files: Files, options: ZipOptions = {}): Buffer {
  const { stored, descriptor, zip64, encrypted, extra = "", entryComment = "", comment = "" } = options;
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  for (const [path, text] of Object.entries(files)) {
    const offset = Buffer.concat(body).length;
    const name = Buffer.from(path);
    const content = Buffer.from(text);
    const data = stored ? content : (options.compress ?? deflateRawSync)(content);
    const facts = [crc32(content), data.length, content.length];
    const fields = ([checksum, size, inflated]: number[]) => {
      const extras = Buffer.concat([
        ...(extra ? [littleEndian(2, 0xcafe, extra.length), Buffer.from(extra)] : []),
        ...(zip64 ? [littleEndian(2, 1, 16), littleEndian(8, inflated, size)] : []),
      ]);
      const flags = (descriptor ? 8 : 0) | (encrypted ? 1 : 0);
      const fixed = Buffer.concat([
        littleEndian(2, 45, flags, options.method ?? (stored ? 0 : 8), 0, 33),
        littleEndian(4, checksum, zip64 ? 0xffffffff : size, zip64 ? 0xffffffff : inflated),
        littleEndian(2, name.length, extras.length),
      ]);
      return { fixed, extras };
    };
    const local = fields(descriptor ? [0, 0, 0] : facts);
    body.push(Buffer.from("PK\x03\x04"), local.fixed, name, local.extras, data);
    if (descriptor === "signed") body.push(Buffer.from("PK\x07\x08"));
    if (descriptor) body.push(littleEndian(4, facts[0]), littleEndian(zip64 ? 8 : 4, facts[1], facts[2]));
    const central = fields(facts);
    directory.push(
      Buffer.from("PK\x01\x02\x2d\x03"),
      central.fixed,
      littleEndian(2, entryComment.length, 0, 0),
    );
    directory.push(littleEndian(4, 0, offset), name, central.extras, Buffer.from(entryComment));
  }
  const [entries, listing] = [Buffer.concat(body), Buffer.concat(directory)];
  const count = Object.keys(files).length;
  return Buffer.concat([
    entries,
    listing,
    Buffer.from("PK\x05\x06"),
    littleEndian(2, 0, 0, count, count),
    littleEndian(4, listing.length, entries.length),
    littleEndian(2, comment.length),
    Buffer.from(comment),
  ]);
}

export const ZIP_VARIANTS: ZipOptions[] = [false, true].flatMap((stored) =>
  [undefined, "signed" as const, "unsigned" as const].flatMap((descriptor) =>
    [false, true].map((zip64) => ({ stored, descriptor, zip64 })),
  ),
);
