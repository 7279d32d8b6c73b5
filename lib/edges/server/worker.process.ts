import { closeAdmission } from "@/lib/features/admission/committer";
import { closeDb } from "@/lib/base/db/client";
import { ALL_JOBS } from "@/lib/edges/worker/all-jobs";
import { startWorker } from "@/lib/edges/worker/start-worker";
import { closeScraping } from "@/lib/features/scraping/close-scraping";
import { runAsChild } from "./run-as-child";

await runAsChild("hypedata worker", async () => {
  // The supervisor starts a fresh process.
  const stopWorker = await startWorker(ALL_JOBS, () => process.exit(1));
  return async () => {
    await stopWorker();
    await Promise.all([closeScraping(), closeAdmission(), closeDb()]);
  };
});
