import { sha256Hex } from "@/lib/base/secrets/digest";
import { DAY_MS, MINUTE_MS } from "@/lib/base/time/durations";
import { SOURCE_LABELS } from "@/lib/features/leaks/incidents/source-labels";
import type { Health } from "./read-health";

/** Shorter trouble usually mends itself through retries. */
const PATIENCE_MS = 15 * MINUTE_MS;
/** `reconcile` runs nightly. */
const RECONCILE_OVERDUE_MS = 2 * DAY_MS;

/** Something that will not mend without a person. */
export interface Problem {
  /** The same for as long as it is the same problem, so that it is mailed once. */
  id: string;
  title: string;
  advice: string;
}

function queueProblems({ queues }: Health): Problem[] {
  const late = queues
    .filter((queue) => queue.longest_wait_seconds * 1000 > PATIENCE_MS)
    .map(({ task }) => task);
  const behind = {
    id: "queue behind",
    title: "Background work has been waiting for over 15 minutes",
    advice: `Check that a worker is running, or add one. Waiting: ${late.join(", ")}.`,
  };
  const givenUp = queues
    .filter(({ failed }) => failed > 0)
    .map(({ task, failed }) => ({
      id: `queue failed ${task}`,
      title: `The background task ${task} has failed for good`,
      advice: `${failed} of its jobs used up every attempt. The worker's log has the error.`,
    }));
  return [...(late.length > 0 ? [behind] : []), ...givenUp];
}

function mailProblems({ deliveries: { mail_failing_since: since } }: Health): Problem[] {
  if (!since || Date.now() - Date.parse(since) < PATIENCE_MS) return [];
  return [
    {
      id: "mail",
      title: "Mail is not being delivered",
      advice: "Customers are missing alerts. Run hypedata doctor to test SMTP_URL.",
    },
  ];
}

function leakProblems({ leak_sources: sources }: Health): Problem[] {
  return sources.flatMap(({ source, status, reason, settings_problem: mistake, unread_items: unread }) => {
    const name = SOURCE_LABELS[source];
    const problems: Problem[] = [];
    if (mistake ?? (status === "failing" || status === "behind")) {
      const title = `The leak scan of ${name} is ${status === "behind" ? "falling behind" : "not working"}`;
      problems.push({
        id: `leak source ${source}`,
        title,
        advice: mistake ?? reason ?? "Run hypedata doctor.",
      });
    }
    if (unread.some(({ state }) => state === "given_up")) {
      const title = `The leak scan could not read some items from ${name}`;
      problems.push({
        id: `leak items ${source}`,
        title,
        advice: "A key in them would go unnoticed. Download them and run hypedata scan.",
      });
    }
    return problems;
  });
}

function billingProblems({ billing_problems: problems }: Health): Problem[] {
  return problems.map(({ step, title, message }) => ({ id: `billing ${step}`, title, advice: message }));
}

function ledgerProblems({ reconciliation: last }: Health): Problem[] {
  if (!last) return [];
  const advice = "Run hypedata job run reconcile for the figures.";
  if (last.found > 0) {
    // The amounts are left out: they move with every request, while the fault stays the same.
    const faults = last.differences.map(({ workspace_id, figure, payment }) => [
      workspace_id,
      figure,
      payment,
    ]);
    const title = `Reconciling the ledger found ${last.found === 1 ? "a difference" : `${last.found} differences`}`;
    return [{ id: `reconcile ${sha256Hex(faults.join())}`, title, advice }];
  }
  const overdue = Date.now() - Date.parse(last.ran_at) > RECONCILE_OVERDUE_MS;
  return overdue
    ? [{ id: "reconcile overdue", title: "The ledger has not been reconciled for two days", advice }]
    : [];
}

/** The most serious first. */
export function findProblems(health: Health): Problem[] {
  return [ledgerProblems, billingProblems, mailProblems, queueProblems, leakProblems].flatMap((find) =>
    find(health),
  );
}
