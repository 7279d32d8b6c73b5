import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { extract } from "tar-stream";
import { ConfigError } from "@/lib/base/config/define-settings";
import { shippedMigrations } from "../migrations/history";
import { FORMAT, MANIFEST_ENTRY, manifestSchema, type Manifest } from "./manifest";

const MAX_MANIFEST_BYTES = 16 * 1024 * 1024;
const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: "does not exist",
  EISDIR: "is a folder, not a file made by “hypedata backup”",
  EACCES: "cannot be read by this user",
};

export interface Piece {
  entry: string;
  bytes: Buffer;
}

/** The archive's content in order. It ends without an error only if the whole file matches its checksum. */
export async function* readPieces(file: string): AsyncGenerator<Piece> {
  const archive = extract();
  const unpacked = pipeline(createReadStream(file), createGunzip(), archive);
  // The loop below meets the same error, unless it has been left early.
  unpacked.catch(() => undefined);
  try {
    for await (const entry of archive) {
      for await (const bytes of entry) yield { entry: entry.header.name, bytes: bytes as Buffer };
    }
    await unpacked;
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    const problem = FILE_PROBLEMS[code] ?? `is damaged, or was not made by “hypedata backup” (${message})`;
    throw new ConfigError(`${file} ${problem}.`);
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** Refuses a file that this version cannot restore. */
export async function readManifest(file: string): Promise<Manifest> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const { entry, bytes } of readPieces(file)) {
    if (entry !== MANIFEST_ENTRY || (size += bytes.length) > MAX_MANIFEST_BYTES) break;
    pieces.push(bytes);
  }
  const written = parseJson(Buffer.concat(pieces).toString());
  const format = manifestSchema.pick({ hypedata_backup: true }).safeParse(written).data?.hypedata_backup ?? 0;
  const manifest = manifestSchema.safeParse(written).data;
  const shipped = shippedMigrations();
  if (format > FORMAT || manifest?.migrations.some((name) => !shipped.includes(name))) {
    throw new ConfigError(`${file} was made by a newer version of Hypedata. Upgrade this one, then restore.`);
  }
  if (!manifest) throw new ConfigError(`${file} was not made by “hypedata backup”.`);
  return manifest;
}
