import { runMonitors } from "@/lib/features/monitors/run-monitors";
import { scheduledJob, type Job } from "../define-job";

export const monitorsJobs: Job[] = [
  scheduledJob({
    name: "monitors",
    description: "Starts and ends alerts on ceilings, spend spikes, error rates, silence and new networks",
    schedule: "* * * * *",
    lane: "alerts",
    async run({ signal }) {
      const details = await runMonitors(new Date(), signal);
      const { keys, started, ended, failures } = details;
      const trouble = failures > 0 ? ` Workspaces that could not be checked: ${failures}.` : "";
      return {
        summary: `Keys checked: ${keys}. Alerts started: ${started}. Alerts ended: ${ended}.${trouble}`,
        failed: failures > 0,
        details,
      };
    },
  }),
];
