import { Readable } from "node:stream";
import { jobInputSchema, streamInputSchema } from "@/lib/features/batches/batch-inputs";
import { jobSchema, resultSchema } from "@/lib/features/batches/batch-view";
import { createJob, createStream } from "@/lib/features/batches/create-batch";
import { cancelJob, getJob, listJobs, listJobsSchema } from "@/lib/features/batches/manage-jobs";
import {
  exportResults,
  listResults,
  listResultsSchema,
  type ResultsFile,
} from "@/lib/features/batches/read-results";
import { checkResumable } from "@/lib/features/batches/streaming/open-stream";
import { oneOf } from "@/lib/base/input/fields";
import { pageSchema } from "@/lib/base/input/paging";
import { MEGABYTE } from "@/lib/features/scraping/limits/page-size";
import { keyedRoute, type Route } from "../route";
import { interruptStreams, lastEventId, sendStream } from "../send-stream";

const stream = {
  method: "POST",
  scope: "stream",
  tag: "Streams",
  alsoProduces: ["text/event-stream"] as string[],
} as const;
const jobs = { scope: "jobs", tag: "Jobs" } as const;

export const batchesRoutes: Route[] = [
  keyedRoute({
    ...stream,
    path: "/v1/stream",
    summary: "Scrape many URLs as server-sent events",
    description:
      "The events are page, error, progress, warning, end and auth_revoked. X-Hd-Stream-Id names the stream, for resuming.",
    input: streamInputSchema,
    maxBodyBytes: 8 * MEGABYTE,
    handle: ({ actor, input, traceId, tag, request }) =>
      createStream(actor, input, traceId, { tag, userAgent: request.headers["user-agent"] }),
    send: sendStream,
    onStopping: interruptStreams,
  }),
  keyedRoute({
    ...stream,
    path: "/v1/stream/:id",
    summary: "Resume a stream",
    description:
      "Send Last-Event-ID within 15 minutes of a drop. Nothing is repeated, missed or charged twice.",
    handle: (call) => checkResumable(call.actor, call.params.id, lastEventId(call)).then(() => call.params),
    send: sendStream,
  }),
  keyedRoute({
    ...jobs,
    method: "POST",
    path: "/v1/jobs",
    summary: "Scrape many URLs in the background",
    description: "Each URL is charged as it is fetched. A job.completed webhook follows when the job ends.",
    input: jobInputSchema,
    output: jobSchema,
    status: 201,
    maxBodyBytes: 32 * MEGABYTE,
    handle: ({ actor, input, traceId, tag, request }) =>
      createJob(actor, input, traceId, { tag, userAgent: request.headers["user-agent"] }),
  }),
  keyedRoute({
    ...jobs,
    method: "GET",
    path: "/v1/jobs",
    summary: "List jobs and streams",
    input: listJobsSchema,
    output: pageSchema(jobSchema),
    handle: ({ actor, input }) => listJobs(actor, input),
  }),
  keyedRoute({
    ...jobs,
    method: "GET",
    path: "/v1/jobs/:id",
    summary: "Read a job's progress",
    output: jobSchema,
    handle: ({ actor, params }) => getJob(actor, params.id),
  }),
  keyedRoute({
    ...jobs,
    method: "GET",
    path: "/v1/jobs/:id/results",
    summary: "Read a job's results",
    description: "A page at a time, in the order they finished, or all of them as JSON Lines or CSV.",
    input: listResultsSchema.extend({ format: oneOf(["json", "jsonl", "csv"]).optional() }),
    output: pageSchema(resultSchema),
    alsoProduces: ["application/x-ndjson", "text/csv"],
    async handle({ actor, params, input: { format = "json", ...paging } }) {
      if (String(format).toLowerCase() === "json") return listResults(actor, params.id, paging);
      return exportResults(actor, params.id, { format, ...paging });
    },
    send(value, reply) {
      if (!("chunks" in value)) return reply.send(value);
      const { filename, contentType, chunks }: ResultsFile = value;
      reply.type(contentType).header("content-disposition", `attachment; filename="${filename}"`);
      return reply.send(Readable.from(chunks, { objectMode: false }));
    },
  }),
  keyedRoute({
    ...jobs,
    method: "POST",
    path: "/v1/jobs/:id/cancel",
    summary: "Cancel a job or stream",
    description: "Its results so far are kept, and nothing more is charged.",
    output: jobSchema,
    handle: ({ actor, params }) => cancelJob(actor, params.id),
  }),
];
