import { runJobTask } from "@/lib/features/batches/create-batch";
import { runJobTurn } from "@/lib/features/batches/run-job";
import { tidyBatches } from "@/lib/features/batches/tidy-batches";
import { handleTask, scheduledJob, type Job } from "../define-job";

export const batchesJobs: Job[] = [
  handleTask(runJobTask, "scraping", ({ batchId }, { signal }) => runJobTurn(batchId, signal)),
  scheduledJob({
    name: "tidy-jobs",
    description: "Ends streams that were not resumed, and drops old results.",
    schedule: "*/5 * * * *",
    lane: "upkeep",
    run: async () => ({ summary: `Abandoned streams ended: ${(await tidyBatches()).abandoned}.` }),
  }),
];
