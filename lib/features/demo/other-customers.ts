import { systemActor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { createKey } from "@/lib/features/keys/create-key";
import { COMMAND_LINE } from "@/lib/features/operator/operator";
import { indexTargetDomains } from "@/lib/features/operator/search/target-domains";
import { suspendWorkspace } from "@/lib/features/operator/suspend-workspace";
import { rollUpUsage } from "@/lib/features/usage/storage/roll-up-usage";
import { provisionWorkspace } from "@/lib/features/workspaces/provision-workspace";
import { recordTraffic } from "./record-traffic";
import { OFFICE_IP } from "./sample-team";
import type { Caller, SampleRequest } from "./traffic";

const DAYS = 14;

/** `weeks` holds the requests made last week and this week. */
const CUSTOMERS = [
  {
    name: "Sample news digest",
    owner: "news@example.org",
    plan: "pro",
    domain: "news.example.org",
    weeks: [420, 390],
  },
  {
    name: "Sample job board",
    owner: "jobs@example.org",
    plan: "pro",
    domain: "careers.example.net",
    weeks: [90, 610],
  },
  {
    name: "Sample side project",
    owner: "hobby@example.org",
    plan: "free",
    domain: "recipes.example.org",
    weeks: [25, 40],
  },
  {
    name: "Sample ticket bot",
    owner: "tickets@example.org",
    plan: "free",
    domain: "tickets.example.net",
    weeks: [10, 880],
  },
] as const;

function spreadOverWeeks(caller: Caller, weeks: readonly number[], from: number): SampleRequest[] {
  return weeks.flatMap((count, week) =>
    Array.from({ length: count }, (_, index) => ({
      caller,
      at: Math.floor(from + (week + index / count) * 7 * DAY_MS),
      ...{
        outcome: "ok",
        ip: OFFICE_IP,
        domain: caller.domains[0] ?? "",
        latencyMs: caller.medianMs,
        cost: 1,
        refunded: 0,
      },
    })),
  );
}

/** A few more sample workspaces, the last of them suspended, so that the back office has customers to show. */
export async function seedOtherCustomers(): Promise<void> {
  const createdAt = new Date(Date.now() - DAYS * DAY_MS);
  await db().$executeRaw`SELECT ensure_request_log_days(${createdAt}::date, current_date)`;
  for (const customer of CUSTOMERS) {
    const { name, owner, plan, domain, weeks } = customer;
    const { workspace_id: id } = await provisionWorkspace({ name, owner, plan });
    await db().workspace.update({ where: { id }, data: { isSample: true, createdAt } });
    const key = await createKey(systemActor(id, COMMAND_LINE.name), {
      name: "Crawler",
      mode: "live",
      scopes: ["scrape"],
    });
    const caller: Caller = {
      key,
      scope: "scrape",
      perHour: 0,
      cost: 1,
      medianMs: 400,
      domains: [domain],
      addresses: [OFFICE_IP],
    };
    await recordTraffic(id, spreadOverWeeks(caller, weeks, createdAt.getTime()), createdAt.getTime());
    if (customer === CUSTOMERS.at(-1))
      await suspendWorkspace(COMMAND_LINE, id, {
        reason: `The owner of ${domain} complained about automated purchases.`,
      });
    // Its mail would otherwise be printed over the sign-in link.
    await db().delivery.deleteMany({ where: { workspaceId: id } });
  }
  await rollUpUsage();
  await indexTargetDomains();
}
