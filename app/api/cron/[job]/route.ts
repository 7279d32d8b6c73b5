import { setTimeout as sleep } from "node:timers/promises";
import { answerJson } from "@/lib/edges/api/route-handler";
import { serverSettings } from "@/lib/base/config/server";
import { AppError, notFound } from "@/lib/base/errors/app-error";
import { runInOwnProcess } from "@/lib/edges/worker/run-in-own-process";
import { hasBearerToken } from "@/lib/base/secrets/digest";

/** Under the minute after which most schedulers and proxies give up. */
const WAIT_MS = 50_000;
const JOB_NAME = /^[a-z][a-z0-9-]{0,63}$/i;
const USAGE_ERROR = 2;

function refuse(error: AppError): Promise<Response> {
  return answerJson(() => Promise.reject(error));
}

export async function POST(
  request: Request,
  { params }: { params: Promise<{ job: string }> },
): Promise<Response> {
  const secret = serverSettings().CRON_SECRET;
  if (!secret) return refuse(new AppError("not_found", "This route is closed until CRON_SECRET is set."));
  if (!hasBearerToken(request.headers.get("authorization"), secret)) {
    return refuse(
      new AppError("invalid_service_token", "Send the operator's CRON_SECRET as the bearer token."),
    );
  }
  const { job } = await params;
  if (!JOB_NAME.test(job)) return refuse(notFound("job"));

  const exit = await Promise.race([runInOwnProcess(job.toLowerCase()), sleep(WAIT_MS, null, { ref: false })]);
  if (!exit) return Response.json({ job, running: true }, { status: 202 });
  // Mail printed for want of SMTP_URL may come first; the report is the last line.
  const report = JSON.parse(exit.output.trim().split("\n").at(-1) || "{}") as { job?: string; error?: Error };
  if (report.job) return Response.json(report, { status: exit.exitCode === 0 ? 200 : 500 });
  const message = report.error?.message ?? "The job's process ended without a report.";
  const isUnknown = exit.exitCode === USAGE_ERROR && message.startsWith("no job");
  return refuse(new AppError(isUnknown ? "not_found" : "internal_error", message));
}

export const GET = POST;
