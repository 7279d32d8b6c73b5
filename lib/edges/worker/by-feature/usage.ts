import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { scheduledJob, type Job } from "../define-job";

export const usageJobs: Job[] = [
  scheduledJob({
    name: "roll-up-usage",
    description: "Moves closed usage buckets into the long-term totals, which keeps charts quick.",
    schedule: "*/5 * * * *",
    lane: "upkeep",
    run: async ({ signal }) => ({ summary: `Usage rows rolled up: ${await rollUpUsage({ signal })}.` }),
  }),
];
