import { checkBalance } from "@/lib/features/billing/alerts/check-balance";
import { sweepBalances } from "@/lib/features/billing/alerts/sweep-balances";
import { closeAccount } from "@/lib/features/billing/close-account";
import { renewPlans } from "@/lib/features/billing/plans/renew-plans";
import { isStripeConfigured } from "@/lib/features/billing/stripe/client";
import { deliverMissedPayments } from "@/lib/features/billing/repairs/deliver-missed-payments";
import { closeDueStatements } from "@/lib/features/billing/statements/close-statements";
import { catchUpWithStripe, isAnythingPending } from "@/lib/features/billing/sync/catch-up";
import { syncCustomer } from "@/lib/features/billing/sync/sync-customer";
import {
  autoTopUpTask,
  checkBalanceTask,
  closeAccountTask,
  syncCustomerTask,
} from "@/lib/features/billing/tasks";
import { chargeAutoTopUp } from "@/lib/features/billing/top-ups/charge-auto-top-up";
import { handleTask, scheduledJob, type Job, type JobReport } from "../define-job";

async function catchUp(): Promise<JobReport> {
  if (!isStripeConfigured()) return { summary: "Stripe is not set up." };
  const { behind, stale } = await catchUpWithStripe();
  return { summary: `Customers with missed events: ${behind}. Due a routine sync: ${stale}.` };
}

export const billingJobs: Job[] = [
  scheduledJob({
    name: "plan-renewal",
    description: "Renews monthly credits, and ends plans that were cancelled or are past their grace period",
    schedule: "* * * * *",
    lane: "upkeep",
    async run({ signal }) {
      const { settled, failed } = await renewPlans(signal);
      return { summary: `Plans renewed or ended: ${settled}. Failed: ${failed}.`, failed: failed > 0 };
    },
  }),
  scheduledJob({
    name: "stripe-catch-up",
    description: "Syncs the customers whose Stripe events never arrived",
    schedule: "2 * * * *",
    lane: "upkeep",
    run: catchUp,
  }),
  // Stripe allows a small account 10,000 reads a month, and asking every five minutes would use 8,640 of them.
  scheduledJob({
    name: "stripe-catch-up-pending",
    description: "Catches up with Stripe, but only while a payment or a renewal is under way",
    schedule: "*/5 * * * *",
    lane: "upkeep",
    run: async () => ((await isAnythingPending()) ? catchUp() : { summary: "No payment is under way." }),
  }),
  scheduledJob({
    name: "missed-payments",
    description: "Credits plan payments whose period ended before they were recorded",
    schedule: "32 * * * *",
    lane: "upkeep",
    run: async () => ({ summary: `Payments credited: ${await deliverMissedPayments()}.` }),
  }),
  scheduledJob({
    name: "close-statements",
    description: "Stores the statements of months that are over, and mails them to finance addresses",
    schedule: "12 * * * *",
    lane: "upkeep",
    run: async ({ signal }) => ({
      summary: `Workspaces with a month to close: ${await closeDueStatements(signal)}.`,
    }),
  }),
  scheduledJob({
    name: "balance-sweep",
    description: "Finds balance alerts and automatic top-ups that are due but were not triggered",
    schedule: "*/5 * * * *",
    lane: "upkeep",
    run: async () => ({ summary: `Balances to check: ${await sweepBalances()}.` }),
  }),
  handleTask(checkBalanceTask, "alerts", ({ workspaceId }) => checkBalance(workspaceId)),
  handleTask(autoTopUpTask, "alerts", ({ workspaceId }) => chargeAutoTopUp(workspaceId)),
  handleTask(syncCustomerTask, "upkeep", ({ workspaceId }) => syncCustomer(workspaceId, "full")),
  handleTask(closeAccountTask, "upkeep", ({ workspaceId }) => closeAccount(workspaceId)),
];
