import type { ScrapeOptions, ScrapeParams, ScrapeReply } from "./data.js";
import type { Mode } from "./keys.js";
import type { PageParams } from "./paging.js";

export interface BatchParams extends ScrapeOptions {
  /** An object overrides the shared options for its URL. */
  urls: readonly (string | ScrapeParams)[];
  /** 1 to 100, and 10 by default. */
  concurrency?: number;
  /** Your label for the client or task, shown in usage and the request log. */
  tag?: string;
}

export interface Progress {
  done: number;
  errored: number;
  queued: number;
  total: number;
  credits_used: number;
}

export type JobStatus = "queued" | "running" | "paused" | "completed" | "cancelled" | "stopped";

export interface Job extends Progress {
  id: string;
  kind: "job" | "stream";
  mode: Mode;
  key_id: string;
  status: JobStatus;
  stop_reason: string | null;
  concurrency: number;
  trace_id: string;
  created_at: string;
  finished_at: string | null;
  results_expire_at: string | null;
}

export interface ListJobsParams extends PageParams {
  mode?: Mode;
  kind?: Job["kind"];
}

export interface Position {
  /** Rises by one with each result. */
  id: number;
  /** The URL's place in the request, from 0. */
  index: number;
}

export interface PageResult extends ScrapeReply, Position {
  type: "page";
}

export interface ErrorResult extends Position {
  type: "error";
  url: string;
  code: string;
  message: string;
  retryable: boolean;
  http_status?: number;
  /** Why the target failed, such as `"captcha"` or `"timeout"`. */
  reason?: string;
}

export type JobResult = PageResult | ErrorResult;

export interface StreamProgress extends Progress {
  type: "progress";
}

export interface StreamWarning {
  type: "warning";
  code: string;
  message: string;
  balance?: number;
}

export interface StreamEnd extends Progress {
  type: "end";
  status: JobStatus;
  stop_reason: string | null;
  trace_id: string;
  job_id: string;
}

export interface StreamAuthRevoked extends Progress {
  type: "auth_revoked";
  code: string;
  trace_id: string;
  job_id: string;
}

export type StreamEvent = JobResult | StreamProgress | StreamWarning | StreamEnd | StreamAuthRevoked;
