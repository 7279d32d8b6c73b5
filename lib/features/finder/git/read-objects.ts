import { createReadStream, existsSync } from "node:fs";
import { join } from "node:path";
import { ByteReader } from "../containers/byte-reader";
import type { Found, ScanCollector } from "../scan-collector";
import { maskKeys } from "../mask-keys";
import { readField } from "./git";

const HELD_BYTES = 256 * 1024;
const LFS_POINTER = /^version https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:.+\n)*?oid sha256:([\da-f]{64})\n/;
const MAX_POINTER_BYTES = 1024;

export interface GitObject {
  id: string;
  /** `blob`, `tree`, `commit` or `tag`; or `missing`, when git does not have it. */
  type: string;
  /** The start of its content, or all of a small one. */
  start: Buffer;
  content: Buffer | AsyncIterable<Buffer>;
}

/** The objects in the output of `git cat-file --batch`. Each must be dealt with before the next is asked for. */
export async function* readObjects(output: AsyncGenerator<Buffer>): AsyncGenerator<GitObject> {
  const reader = new ByteReader(output);
  try {
    for (let header; (header = await readField(reader, 0x0a)) !== null;) {
      const [id = "", type = "", digits] = header.split(" ");
      const size = Number(digits ?? 0);
      const end = digits === undefined ? reader.position : reader.position + size + "\n".length;
      const start = (await reader.peek(Math.min(size, HELD_BYTES))).subarray(0, size);
      yield { id, type, start, content: size <= HELD_BYTES ? start : reader.take(size) };
      // A scan that reached a limit has left some of it unread.
      const rest = reader.take(end - reader.position);
      while (!(await rest.next()).done);
    }
  } finally {
    await output.return(undefined);
  }
}

/** Scans a file's content. For one that is kept in Git LFS, that is not the blob but what it points to. */
export function scanBlob(
  { type, start, content }: GitObject,
  path: string,
  gitFolder: string,
  collector: ScanCollector,
): Promise<Found> | Found {
  const unread = (reason: string): Found => ({ findings: [], skipped: [{ path: maskKeys(path), reason }] });
  if (type === "missing") return unread("git does not have its content");
  const digest = start.length < MAX_POINTER_BYTES && LFS_POINTER.exec(start.toString("latin1"))?.[1];
  if (!digest) return collector.read(path, content);
  const stored = join(gitFolder, "lfs", "objects", digest.slice(0, 2), digest.slice(2, 4), digest);
  if (!existsSync(stored))
    return unread("its content is in Git LFS and has not been fetched; run `git lfs fetch --all`");
  return collector.read(path, createReadStream(stored));
}
