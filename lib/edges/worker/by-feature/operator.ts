import { mailNewProblems } from "@/lib/features/operator/health/mail-problems";
import { forgetOldTargetDomains, indexTargetDomains } from "@/lib/features/operator/search/target-domains";
import { summarizeTraffic } from "@/lib/features/operator/traffic-summary";
import { scheduledJob, type Job } from "../define-job";

export const operatorJobs: Job[] = [
  scheduledJob({
    name: "operator-alerts",
    description: "Mails the operators about new problems that need a person.",
    schedule: "*/5 * * * *",
    lane: "alerts",
    run: async () => ({ summary: `New problems mailed: ${(await mailNewProblems()).length}.` }),
  }),
  scheduledJob({
    name: "operator-figures",
    description: "Updates the back office's traffic figures and its index of target domains.",
    // Soon after each quarter-hour, which is as far as the index can go.
    schedule: "2,17,32,47 * * * *",
    lane: "upkeep",
    async run({ signal }) {
      await indexTargetDomains(signal);
      await forgetOldTargetDomains();
      return { summary: `Active workspaces: ${(await summarizeTraffic()).active_workspaces}.` };
    },
  }),
];
