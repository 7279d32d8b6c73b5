import { z } from "zod";
import type { Batch } from "@/lib/base/db/generated/client";
import { MODES } from "@/lib/base/input/fields";
import { scrapeReply } from "@/lib/features/scraping/replies";
import { RESULTS_KEPT_MS } from "./limits";

const time = z.iso.datetime();

export const progressSchema = z.object({
  done: z.int().describe("URLs that were fetched successfully."),
  errored: z.int(),
  queued: z.int().describe("URLs with no result yet."),
  total: z.int(),
  credits_used: z.int(),
});

export const jobSchema = z
  .object({
    id: z.string(),
    kind: z.enum(["job", "stream"]),
    mode: z.enum(MODES),
    key_id: z.string(),
    status: z.enum(["queued", "running", "paused", "completed", "cancelled", "stopped"]),
    stop_reason: z
      .string()
      .nullable()
      .describe("With stopped: the key's error code, abandoned or time_limit."),
    ...progressSchema.shape,
    concurrency: z.int(),
    trace_id: z.string(),
    created_at: time,
    finished_at: time.nullable(),
    results_expire_at: time.nullable(),
  })
  .meta({ id: "Job" });

const position = {
  id: z.int().describe("Rises by one with each result."),
  index: z.int().describe("The URL's position in the request, from 0."),
};

export const pageResultSchema = scrapeReply.extend({ ...position, type: z.literal("page") });

export const errorResultSchema = z.object({
  ...position,
  type: z.literal("error"),
  url: z.string(),
  code: z.string(),
  message: z.string(),
  retryable: z.boolean(),
  http_status: z.int().optional(),
  reason: z.string().optional().describe("Why the target failed, as /v1/scrape gives it."),
});

export const resultSchema = z
  .discriminatedUnion("type", [pageResultSchema, errorResultSchema])
  .meta({ id: "JobResult" });

export type Progress = z.output<typeof progressSchema>;
export type JobView = z.output<typeof jobSchema>;
export type Result = z.output<typeof resultSchema>;

export function toProgress({ done, errored, total, creditsUsed }: Batch): Progress {
  return { done, errored, queued: total - done - errored, total, credits_used: Number(creditsUsed) };
}

export function toJobView(batch: Batch): JobView {
  const dropped = batch.kind === "stream" && !batch.finishedAt && batch.heldUntil <= new Date();
  return {
    id: batch.id,
    kind: batch.kind,
    mode: batch.mode,
    key_id: batch.keyId,
    status: dropped ? "paused" : batch.status,
    stop_reason: batch.stopReason,
    ...toProgress(batch),
    concurrency: batch.concurrency,
    trace_id: batch.traceId,
    created_at: batch.createdAt.toISOString(),
    finished_at: batch.finishedAt?.toISOString() ?? null,
    results_expire_at:
      batch.finishedAt && new Date(batch.finishedAt.getTime() + RESULTS_KEPT_MS).toISOString(),
  };
}
