import { z } from "zod";
import { errorResultSchema, jobSchema, pageResultSchema, progressSchema } from "../batch-view";

const closing = { ...progressSchema.shape, trace_id: z.string(), job_id: z.string() };

/** The `data:` of each server-sent event, by its name. */
export const STREAM_EVENTS = {
  page: pageResultSchema.describe("A URL's page."),
  error: errorResultSchema.describe("A URL that failed, at no cost. The stream goes on."),
  progress: progressSchema.describe("Sent every 250 ms or 50 results."),
  warning: z
    .object({ code: z.string(), message: z.string(), balance: z.int().optional() })
    .describe("low_credits, or why the stream is about to stop."),
  end: z
    .object({ ...jobSchema.pick({ status: true, stop_reason: true }).shape, ...closing })
    .describe("The last event. The connection then closes."),
  auth_revoked: z
    .object({ code: z.string(), ...closing })
    .describe(
      "The last event when the key is revoked, expires, is disabled or is no longer allowed to stream.",
    ),
};
