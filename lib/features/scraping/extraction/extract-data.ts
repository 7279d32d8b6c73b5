import { availableParallelism } from "node:os";
import { Tinypool } from "tinypool";
import { builtFile } from "@/lib/base/config/package-files";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import { unavailable } from "@/lib/base/errors/to-app-error";
import { log } from "@/lib/base/log/logger";
import { FairSlots } from "../limits/fair-slots";
import { withTimeLimit } from "../limits/time-limit";
import type { Caller } from "../caller";
import type { ExtractionOutcome } from "./extract.worker";
import type { ExtractionTask, PageReading } from "./read-page";

// At least two, so that one slow page does not hold up every other.
const THREADS = Math.max(2, Math.min(4, availableParallelism() - 1));
const THREAD_HEAP_MB = 1024;

const turns = new FairSlots(() => THREADS);
let pool: Tinypool | undefined;

function threads(): Tinypool {
  pool ??= new Tinypool({
    filename: builtFile("lib/features/scraping/extraction/extract.worker.ts"),
    minThreads: 0,
    maxThreads: THREADS,
    idleTimeout: 60_000,
    resourceLimits: { maxOldGenerationSizeMb: THREAD_HEAP_MB },
  }).on("error", (error: unknown) => {
    log.error({ err: error }, "an extraction thread failed between pages");
  });
  return pool;
}

function tooComplex(limit: string): AppError {
  return new AppError(
    "payload_too_large",
    `Extraction stopped: ${limit}. Use a smaller page or simpler selectors.`,
  );
}

async function runInThread(task: ExtractionTask, signal: AbortSignal): Promise<PageReading> {
  const outcome = (await threads()
    .run(task, { signal })
    .catch((error: unknown) => {
      const isOutOfMemory = (error as { code?: string }).code === "ERR_WORKER_OUT_OF_MEMORY";
      throw isOutOfMemory ? tooComplex(`it needed more than ${THREAD_HEAP_MB} MB of memory`) : error;
    })) as ExtractionOutcome;
  if (outcome.kind === "read") return outcome.reading;
  if (outcome.kind === "unsuitable_field")
    throw invalidFields({ [["extract", ...outcome.path].join(".")]: outcome.problem });
  throw tooComplex("the page nests too deeply, or the result is larger than the page limit");
}

/** Extracts on a worker thread, so that a large page never stalls admission. Running out of time ends the thread. */
export function extractData(task: ExtractionTask, { workspaceId, signal }: Caller): Promise<PageReading> {
  const ms = scrapingSettings().EXTRACT_TIMEOUT_MS;
  const queuedAt = performance.now();
  let waitedMs = ms;
  // Time spent mostly in the queue is our shortage, not the page's fault.
  const timeoutError = (): AppError =>
    waitedMs > ms / 2 ? unavailable() : tooComplex(`it took over ${ms} ms`);
  return withTimeLimit({ ms, signal, timeoutError }, (limited) =>
    turns.run(workspaceId, limited, () => {
      waitedMs = performance.now() - queuedAt;
      return runInThread(task, limited);
    }),
  );
}

export async function closeExtraction(): Promise<void> {
  const closing = pool;
  pool = undefined;
  await closing?.destroy();
}
