import type { Command } from "commander";
import type { ScheduledJob } from "@/lib/edges/worker/define-job";
import { printResult } from "../output";

async function scheduledJobs(): Promise<ScheduledJob[]> {
  const { ALL_JOBS } = await import("@/lib/edges/worker/all-jobs");
  return ALL_JOBS.filter((job) => job.kind === "scheduled").sort((a, b) => a.name.localeCompare(b.name));
}

async function list(_options: unknown, command: Command): Promise<void> {
  const jobs = (await scheduledJobs()).map(({ name, schedule, description }) => ({
    name,
    schedule,
    description,
  }));
  const width = Math.max(...jobs.map((job) => job.name.length));
  const lines = jobs.map(
    (job) => `${job.name.padEnd(width)}  ${job.schedule.padEnd(14)}  ${job.description}`,
  );
  printResult(command, { jobs }, lines.join("\n"));
}

async function run(name: string, _options: unknown, command: Command): Promise<void> {
  const jobs = await scheduledJobs();
  const job = jobs.find((candidate) => candidate.name === name.trim().toLowerCase());
  if (!job)
    command.error(`no job is named "${name}"; there are ${jobs.map((known) => known.name).join(", ")}`);

  const { ALL_JOBS } = await import("@/lib/edges/worker/all-jobs");
  const { runToEnd } = await import("@/lib/edges/worker/run-to-end");
  const { validateSettings } = await import("../validate-settings");
  const { withDatabase } = await import("../with-database");
  validateSettings();
  const report = await withDatabase((signal) => runToEnd(job, ALL_JOBS, signal));
  const failures = report.tasks.failed.map((task) => `Task ${task.name} failed: ${task.error}`);
  printResult(command, report, [report.summary, ...failures].join("\n"));
  if (report.failed) process.exitCode = 1;
}

export function addJobCommand(program: Command): void {
  const job = program.command("job").description("list and run scheduled jobs");
  job.command("list").description("list the jobs and their schedules, in UTC").action(list);
  job
    .command("run")
    .description("run a job, and the work it queues, to its end; exit 1 if it fails")
    .argument("<name>", "such as leak-scan, key-expiry or reconcile")
    .action(run);
}
