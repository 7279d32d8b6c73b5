import { randomInt, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findProcess } from "./processes";

/** Leaves a file in `folder` that counts for as long as this process lives, or until the returned function is called. */
export function addClaim(folder: string): () => void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = join(folder, [process.pid, findProcess(process.pid)?.startedAt, randomUUID()].join("_"));
  writeFileSync(file, "");
  return () => rmSync(file, { force: true });
}

/** Also removes the claims of processes that have ended. */
export function countClaims(folder: string): number {
  return readdirSync(folder).filter((name) => {
    const [pid, startedAt] = name.split("_");
    const owner = findProcess(Number(pid));
    if (owner && owner.startedAt === startedAt) return true;
    rmSync(join(folder, name), { force: true });
    return false;
  }).length;
}

/** A lock between processes that a crash cannot leave held: claim, and proceed only if the claim is the only one. */
export async function exclusively<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  for (;;) {
    const withdraw = addClaim(folder);
    try {
      if (countClaims(folder) === 1) return await work();
    } finally {
      withdraw();
    }
    await sleep(randomInt(20, 120));
  }
}
