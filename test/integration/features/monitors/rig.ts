import { expect } from "vitest";
import { db } from "@/lib/base/db/client";
import { runMonitors } from "@/lib/features/monitors/run-monitors";
import { updateMonitorSettings } from "@/lib/features/monitors/settings";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { MINUTE, QUARTER } from "@/test/support/made-up-traffic";

/** A Wednesday noon. */
export const NOON = Date.parse("2025-06-18T12:00:00Z");

/** A workspace with one key, alone in the monitors' sight. */
export async function setUp({ key: fields = {}, settings = {} } = {}) {
  await db().$executeRaw`TRUNCATE usage_buckets, monitor_watches, monitor_alerts, monitor_clock`;
  const workspace = await makeWorkspace();
  await updateMonitorSettings(workspace.owner, settings);
  const notices = () =>
    db().notification.findMany({
      where: {
        workspaceId: workspace.id,
        type: { in: ["monitor.firing", "monitor.resolved", "key.disabled"] },
      },
    });
  const heard = new Set();

  /** What has been announced since it was last asked, as "firing silence". */
  async function news() {
    const fresh = (await notices()).filter(({ id }) => !heard.has(id));
    for (const { id } of fresh) heard.add(id);
    return fresh.map(({ type, data }) => `${type.split(".")[1]} ${data.kind ?? data.reason}`).sort();
  }

  /** Runs the job late in each quarter-hour from `from` until `to`, and returns the news. */
  async function run(from, to = from + QUARTER) {
    for (let time = from; time < to; time += QUARTER) {
      expect((await runMonitors(new Date(time + 14 * MINUTE))).failures).toBe(0);
    }
    return news();
  }

  return { workspace, owner: workspace.owner, key: await makeKey(workspace, fields), notices, news, run };
}
