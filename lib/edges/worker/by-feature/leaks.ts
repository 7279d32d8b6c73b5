import { SOURCE_NAMES } from "@/lib/base/config/leaks";
import { leakReportTask, respondToReport } from "@/lib/features/leaks/reports/report-leak";
import { dropOldItems, scanItemTask } from "@/lib/features/leaks/scanning/item-queue";
import { pollSources } from "@/lib/features/leaks/scanning/poll-sources";
import { readItems } from "@/lib/features/leaks/scanning/read-items";
import { readerTask } from "@/lib/features/leaks/scanning/reader-jobs";
import { retryItem } from "@/lib/features/leaks/scanning/scan-item";
import { whyNotConfigured } from "@/lib/features/leaks/sources/all-sources";
import { handleTask, scheduledJob, type Job } from "../define-job";

export const leaksJobs: Job[] = [
  scheduledJob({
    name: "leak-scan",
    description: "Searches every source in LEAK_SOURCES for published keys",
    schedule: "*/15 * * * *",
    lane: "leaks",
    async run({ signal }) {
      await dropOldItems(SOURCE_NAMES);
      return pollSources("all", signal);
    },
  }),
  scheduledJob({
    name: "paste-scan",
    description: "Searches the paste sites, whose short feeds need a poll every minute",
    schedule: "* * * * *",
    lane: "leaks",
    run: ({ signal }) => pollSources("every_minute", signal),
  }),
  ...SOURCE_NAMES.flatMap((source) =>
    [
      handleTask(readerTask(source), "leaks", (reader, { signal }) => readItems(source, reader, signal)),
      handleTask(scanItemTask(source), "leaks", ({ id }, { signal }) => retryItem(id, signal)),
    ].map((handler) => ({ ...handler, isOn: () => whyNotConfigured(source) === null })),
  ),
  // Not in the leaks lane, where a report would wait behind downloads.
  handleTask(leakReportTask, "alerts", respondToReport),
];
