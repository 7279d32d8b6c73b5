import { endGracePeriods } from "@/lib/features/keys/end-grace-periods";
import { warnOfExpiry } from "@/lib/features/keys/expiry/warn-of-expiry";
import { scheduledJob, type Job } from "../define-job";

export const keysJobs: Job[] = [
  scheduledJob({
    name: "key-expiry",
    description:
      "Warns owners of keys that expire in 30, 7 or 1 days or have expired, and records ended grace periods",
    schedule: "* * * * *",
    lane: "alerts",
    async run() {
      const now = new Date();
      const warned = await warnOfExpiry(now);
      const ended = await endGracePeriods(now);
      return {
        summary: `Keys announced: ${warned}. Grace periods ended: ${ended}.`,
        details: { keys_announced: warned, grace_periods_ended: ended },
      };
    },
  }),
];
