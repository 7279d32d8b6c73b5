import { setTimeout as sleep } from "node:timers/promises";

/** Asks until the answer is truthy, and returns it. A failure counts as "not yet". */
export async function waitUntil(what, ask, { seconds = 120, everyMs = 200 } = {}) {
  const deadline = Date.now() + seconds * 1000;
  let cause;
  while (Date.now() < deadline) {
    try {
      const answer = await ask();
      if (answer) return answer;
    } catch (error) {
      cause = error;
    }
    await sleep(everyMs);
  }
  throw new Error(`Waited ${seconds} seconds for ${what}.`, { cause });
}
