import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { onTestFinished } from "vitest";
import type { Files } from "./archives";
import { noise } from "./samples";

export function piped(program: string, args: string[], input: Buffer | string): Buffer {
  return execFileSync(program, args, { input, maxBuffer: Infinity });
}

/** By the name that the finder's messages use. */
export const COMPRESSORS: Record<string, (content: Buffer | string) => Buffer> = {
  gzip: (content) => gzipSync(content),
  xz: (content) => piped("xz", ["-1", "-T1"], content),
  bzip2: (content) => piped("bzip2", [], content),
  zstd: (content) => piped("zstd", ["-q"], content),
  zlib: (content) => deflateSync(content),
};

export const brotli = (content: Buffer | string): Buffer => brotliCompressSync(content);

/** Enough text of few letters that the key is compressed and does not stand in the output as it is. */
export function compressible(key: string): string {
  return `# settings\n${`key = ${key}\n`.repeat(20)}# ${noise(400).toString("hex")}\n`;
}

export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A folder that lasts for the current test. */
export function tempFolder(files: Files = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "hypedata-scan-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFiles(folder, files);
  return folder;
}

/** Neither the user's own git settings nor those of a hook that runs the tests. */
export const GIT_ENVIRONMENT = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Test",
  GIT_AUTHOR_EMAIL: "test@example.com",
  GIT_COMMITTER_NAME: "Test",
  GIT_COMMITTER_EMAIL: "test@example.com",
};

export function makeRepository(folder = tempFolder()) {
  let seconds = 1_700_000_000;
  const git = (...args: string[]): string =>
    execFileSync("git", args, {
      cwd: folder,
      env: { ...GIT_ENVIRONMENT, GIT_COMMITTER_DATE: `${seconds++} +0000` },
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  git("init", "--initial-branch=main", "--template=");
  return {
    folder,
    git,
    /** Returns the commit's id. */
    commit(files: Files, message = "Update"): string {
      writeFiles(folder, files);
      git("add", "--all");
      git("commit", "--allow-empty", "--message", message);
      return git("rev-parse", "HEAD");
    },
  };
}
