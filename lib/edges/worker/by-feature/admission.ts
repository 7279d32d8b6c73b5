import { refundAbandoned } from "@/lib/features/admission/refund-abandoned";
import { dropSpentThrottles } from "@/lib/base/db/throttle";
import { dropExpiredReplies } from "@/lib/features/idempotency/claim";
import { forgetOldAddresses } from "@/lib/features/keys/forget-old-addresses";
import { createComingDays, pruneRequestLog } from "@/lib/features/ledger/prune-request-log";
import { reconcile, type Difference } from "@/lib/features/ledger/reconcile";
import { handleTask, scheduledJob, type Job } from "../define-job";
import { forgetOldCallers } from "@/lib/features/admission/callers";
import { budgetAlertTask, sendBudgetAlert } from "@/lib/features/budgets/budget-alert";
import { dropOldTransfers } from "@/lib/features/budgets/project-budgets";

const MAX_NAMED_DIFFERENCES = 10;

function describe({ workspace_id, figure, stored, expected }: Difference): string {
  return `${workspace_id} has ${figure} ${stored}, expected ${expected}`;
}

export const admissionJobs: Job[] = [
  handleTask(budgetAlertTask, "alerts", sendBudgetAlert),
  scheduledJob({
    name: "refund-abandoned",
    description: "Refunds charges whose process died before the work had an outcome.",
    schedule: "* * * * *",
    lane: "upkeep",
    run: async () => ({ summary: `Abandoned charges refunded: ${await refundAbandoned()}.` }),
  }),
  scheduledJob({
    name: "prune",
    description:
      "Drops old request rows, stored replies and callers' addresses, and prepares the coming days.",
    schedule: "17 * * * *",
    lane: "upkeep",
    async run() {
      await createComingDays();
      await refundAbandoned();
      await dropSpentThrottles();
      await forgetOldAddresses();
      await forgetOldCallers();
      await dropOldTransfers();
      const replies = await dropExpiredReplies();
      return {
        summary: `Days of requests dropped: ${await pruneRequestLog()}. Stored replies dropped: ${replies}.`,
      };
    },
  }),
  scheduledJob({
    name: "reconcile",
    description: "Proves every balance against its ledger and charges.",
    schedule: "40 3 * * *",
    lane: "upkeep",
    async run() {
      const details = await reconcile();
      const named = details.differences.slice(0, MAX_NAMED_DIFFERENCES).map(describe).join("; ");
      const summary = `Workspaces checked: ${details.workspaces}. Differences: ${details.differences.length}. ${named}`;
      return { summary: summary.trim(), failed: details.differences.length > 0, details };
    },
  }),
];
