import { endGracePeriods } from "@/lib/features/keys/end-grace-periods";
import { warnOfExpiry } from "@/lib/features/keys/expiry/warn-of-expiry";
import { recoverAllLineage } from "@/lib/features/keys/lineage";
import { warnOfDeadlines } from "@/lib/features/rotation/warn-of-deadlines";
import { scheduledJob, type Job } from "../define-job";

export const keysJobs: Job[] = [
  scheduledJob({
    name: "key-lineage",
    description: "Reads from the audit log who made the keys that an earlier version created",
    schedule: "*/5 * * * *",
    lane: "upkeep",
    async run() {
      const recovered = await recoverAllLineage();
      return { summary: `Keys traced to their maker: ${recovered}.`, details: { keys_traced: recovered } };
    },
  }),
  scheduledJob({
    name: "key-expiry",
    description:
      "Warns owners of keys that expire in 30, 7 or 1 days or have expired, and of rotations that would cut callers off, and records ended grace periods",
    schedule: "* * * * *",
    lane: "alerts",
    async run() {
      const now = new Date();
      const warned = await warnOfExpiry(now);
      const ended = await endGracePeriods(now);
      const deadlines = await warnOfDeadlines();
      return {
        failed: deadlines.failed > 0,
        summary: `Keys announced: ${warned}. Grace periods ended: ${ended}.`,
        details: { keys_announced: warned, grace_periods_ended: ended },
      };
    },
  }),
];
