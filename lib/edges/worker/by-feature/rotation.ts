import {
  checkDestinationTask,
  queueDailyChecks,
  runDailyCheck,
  warnOfOrphanedDestinations,
} from "@/lib/features/destinations/check-destinations";
import { deliverSecret, wakeOverdueDeliveries } from "@/lib/features/destinations/deliver-secret";
import { deliverSecretTask } from "@/lib/features/destinations/queue-delivery";
import { finishRotations } from "@/lib/features/rotation/finish-rotations";
import { startDueRotations } from "@/lib/features/rotation/start-due-rotations";
import { handleTask, scheduledJob, type Job } from "../define-job";

export const rotationJobs: Job[] = [
  handleTask(deliverSecretTask, "alerts", ({ destinationId }) => deliverSecret(destinationId)),
  handleTask(checkDestinationTask, "upkeep", runDailyCheck),
  scheduledJob({
    name: "key-rotation",
    description:
      "Starts scheduled rotations, revokes old keys whose callers have moved, and resumes interrupted deliveries",
    schedule: "* * * * *",
    lane: "alerts",
    async run() {
      await wakeOverdueDeliveries();
      const started = await startDueRotations();
      const finished = await finishRotations();
      await warnOfOrphanedDestinations();
      const errors = started.failed + finished.failed;
      return {
        summary: `Rotations started: ${started.done}. Finished: ${finished.done}. Errors: ${errors}.`,
        failed: errors > 0,
        details: { started: started.done, finished: finished.done, errors },
      };
    },
  }),
  scheduledJob({
    name: "destination-check",
    description: "Checks that each destination's credentials still work, and warns its owners if not",
    schedule: "43 4 * * *",
    lane: "upkeep",
    run: async () => ({ summary: `Destinations to check: ${await queueDailyChecks()}.` }),
  }),
];
