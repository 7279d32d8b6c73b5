import type { Task } from "@/lib/base/db/queue";

/** Each lane has workers of its own, so a large scrape job or a slow registry delays no alert. */
export type Lane = "alerts" | "leaks" | "scraping" | "upkeep";

export interface JobContext {
  /** 1 on the first try. */
  attempt: number;
  maxAttempts: number;
  /** Fires when the process is shutting down. Unfinished work should throw or queue itself again. */
  signal: AbortSignal;
}

export interface JobReport {
  summary: string;
  /** The job ran to its end and found something wrong. */
  failed?: boolean;
  details?: unknown;
}

/** Runs on its schedule, through `/api/cron/:job` and through `hypedata job run`. Must be safe to run twice at once. */
export interface ScheduledJob {
  kind: "scheduled";
  name: string;
  description: string;
  /** Five cron fields, in UTC. */
  schedule: string;
  lane: Lane;
  run(context: JobContext): Promise<JobReport>;
}

/** Runs what a feature queued. Throwing retries it with backoff. */
export interface TaskHandler {
  kind: "task";
  name: string;
  lane: Lane;
  /** A process whose settings turn this off leaves the task to one that has it on. */
  isOn?(): boolean;
  run(payload: unknown, context: JobContext): Promise<void>;
}

export type Job = ScheduledJob | TaskHandler;

export function runsHere(job: Job): boolean {
  return job.kind === "scheduled" || job.isOn?.() !== false;
}

export function scheduledJob(job: Omit<ScheduledJob, "kind">): ScheduledJob {
  return { kind: "scheduled", ...job };
}

export function handleTask<Payload>(
  task: Task<Payload>,
  lane: Lane,
  run: (payload: Payload, context: JobContext) => Promise<void>,
): TaskHandler {
  return { kind: "task", name: task.name, lane, run: (payload, context) => run(payload as Payload, context) };
}
