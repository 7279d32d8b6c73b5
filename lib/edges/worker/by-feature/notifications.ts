import {
  deliverNext,
  wakeAfterHold,
  wakeWaitingRoutes,
} from "@/lib/features/notifications/delivery/deliver-next";
import { deliverTask } from "@/lib/features/notifications/outbox";
import { pruneNotifications } from "@/lib/features/notifications/prune-notifications";
import { handleTask, scheduledJob, type Job } from "../define-job";

export const notificationsJobs: Job[] = [
  handleTask(deliverTask, "alerts", async (turn, { attempt, signal }) => {
    if (attempt > 1) await wakeAfterHold(turn);
    await deliverNext(turn, signal);
  }),
  scheduledJob({
    name: "notification-sweep",
    description:
      "Sends the mail, Slack messages and webhooks that are due, including any that a crash interrupted",
    schedule: "* * * * *",
    lane: "alerts",
    run: async () => ({ summary: `Destinations with something due: ${await wakeWaitingRoutes()}.` }),
  }),
  scheduledJob({
    name: "notification-prune",
    description: "Deletes old inbox entries and deliveries, and the channels of deleted workspaces",
    schedule: "37 * * * *",
    lane: "upkeep",
    async run() {
      const details = await pruneNotifications();
      return {
        summary: `Deleted ${details.notifications} notifications and ${details.deliveries} deliveries.`,
        details,
      };
    },
  }),
];
