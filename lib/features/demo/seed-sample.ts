import { newRequestId, traceIdOf } from "@/lib/base/tracing/request-id";
import { createJob } from "@/lib/features/batches/create-batch";
import { closeStatements } from "@/lib/features/billing/statements/close-statements";
import { db } from "@/lib/base/db/client";
import type { KeyView } from "@/lib/features/keys/key-view";
import { runMonitors } from "@/lib/features/monitors/run-monitors";
import { newId } from "@/lib/base/secrets/random";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { playFirstMonths, type Cast } from "./first-months";
import { playLastWeek } from "./last-week";
import { addSampleBilling } from "./sample-billing";
import { foundWorkspace, OFFICE_IP } from "./sample-team";
import { shiftClock } from "./shift-clock";
import { Timeline } from "./timeline";
import { logStart } from "./traffic";

const AGE_IN_DAYS = 104;
const ROLL_UP_ROWS = 10_000;

export interface Sample {
  workspaceId: string;
  testKey: string;
}

async function playThePast(workspaceId: string): Promise<Cast> {
  const now = Date.now();
  await db().$executeRaw`SELECT ensure_request_log_days(${new Date(logStart(now))}::date, current_date)`;
  const clock = shiftClock();
  try {
    const timeline = new Timeline(workspaceId, clock, now, AGE_IN_DAYS);
    const cast = await playFirstMonths(timeline, await foundWorkspace(workspaceId));
    await playLastWeek(timeline, cast);
    await timeline.enterUnloggedDays();
    return cast;
  } finally {
    clock.restore();
  }
}

/** The worker runs it as it starts. A test key's job makes no network call. */
async function queueJob(workspaceId: string, { id: keyId, mode, scopes }: KeyView): Promise<void> {
  const pages = Array.from(
    { length: 23 },
    (_, page) => `https://shop.example.com/catalogue?page=${page + 1}`,
  );
  await createJob(
    { kind: "key", workspaceId, keyId, mode, scopes, ip: OFFICE_IP },
    { urls: [...pages, "https://fixtures.hypedata.io/403"] },
    traceIdOf(newRequestId()),
  );
}

/** Plays out a workspace's past in an empty database, on which no server is running yet. */
export async function seedSample(): Promise<Sample> {
  const workspaceId = newId("ws");
  const { local } = await playThePast(workspaceId);
  await addSampleBilling(workspaceId);
  await closeStatements(workspaceId);
  await rollUpUsage({ batchRows: ROLL_UP_ROWS });
  await db().$executeRaw`ANALYZE`;
  await runMonitors();
  // Months of mail would otherwise be printed over the sign-in link.
  await db().delivery.deleteMany({ where: { workspaceId } });
  await queueJob(workspaceId, local.key);
  return { workspaceId, testKey: local.key.secret };
}
