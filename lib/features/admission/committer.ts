import { setTimeout as sleep } from "node:timers/promises";
import { log } from "@/lib/base/log/logger";
import { GroupCommit } from "./group-commit";
import { requestTime, type RequestRef } from "@/lib/base/tracing/request-id";

// A frozen connection can still deliver its batch after the first attempts have found nothing to refund.
const VOID_DELAYS_MS = [0, 2000, 10_000, 60_000, 600_000];
const VOID_RETRY_MS = 500;

let running: { group: GroupCommit; closed: AbortController } | undefined;

/** This process's one queue to the database. It connects on first use. */
export function committer(): GroupCommit {
  if (!running) {
    const closed = new AbortController();
    const group: GroupCommit = new GroupCommit((charges) => void voidCharges(group, charges, closed.signal));
    running = { group, closed };
  }
  return running.group;
}

export async function closeAdmission(): Promise<void> {
  const stopping = running;
  running = undefined;
  stopping?.closed.abort();
  await stopping?.group.close();
}

/** A caller who was told 503 must not pay, so a charge whose commit went unacknowledged is refunded if it exists. */
async function voidCharges(group: GroupCommit, charges: RequestRef[], signal: AbortSignal): Promise<void> {
  const refund = ({ keyId, id }: RequestRef): Promise<string> =>
    group.settle({
      id,
      at_ms: requestTime(id),
      key_id: keyId,
      outcome: "unavailable",
      refund: true,
      even_if_settled: true,
    });
  const attempt = (): Promise<string[] | null> => Promise.all(charges.map(refund)).catch(() => null);

  try {
    for (const delay of charges.length > 0 ? VOID_DELAYS_MS : []) {
      await sleep(delay, undefined, { signal, ref: false });
      let answers = await attempt();
      while (!answers) answers = await sleep(VOID_RETRY_MS, undefined, { signal, ref: false }).then(attempt);
      // A batch commits whole or not at all, so one refund shows that none is still to come.
      if (answers.includes("changed")) return;
    }
  } catch {
    log.warn(
      { requests: charges.map((charge) => charge.id) },
      "stopped while watching for unacknowledged charges",
    );
  }
}
