import { promisify } from "node:util";
import { constants, gunzip, gzip } from "node:zlib";
import { sealBytes, unsealBytes } from "@/lib/base/secrets/seal";

/** Compression runs off the main thread. `lines` are JSON, so none holds a line break. */
export async function sealLines(batchId: string, lines: string[]): Promise<Buffer<ArrayBuffer>> {
  const options = { level: constants.Z_BEST_SPEED, chunkSize: 128 * 1024 };
  return sealBytes(await promisify(gzip)(lines.join("\n"), options), batchId);
}

export async function unsealLines(batchId: string, sealed: Uint8Array): Promise<string[]> {
  return (await promisify(gunzip)(unsealBytes(sealed, batchId))).toString().split("\n");
}
