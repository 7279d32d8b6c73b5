import type { PlanName } from "@/lib/base/config/pricing";
import { db } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import type { Mode } from "@/lib/base/input/fields";
import { DAY_MS } from "@/lib/base/time/durations";
import { findOpenPeriod } from "@/lib/features/billing/plans/period";
import { keyStatus, type KeyStatus } from "@/lib/features/keys/key-status";
import { sumUsage } from "@/lib/features/usage/storage/sum-usage";
import { readSuspension, type Suspension } from "@/lib/features/workspaces/suspension";
import type { WorkspaceStatus } from "./list-workspaces";
import { operatorIn, type Operator } from "./operator";
import { startOfPeriod, SUMMARY_DAYS, type DayOfUsage } from "./traffic-summary";

const MAX_ROWS = 50;
const MAX_DOMAINS = 10;
const OPERATOR_ACTIONS = [
  "workspace.suspended",
  "workspace.resumed",
  "credits.granted",
  "credits.taken_back",
  "plan.changed",
];

/** What an operator may know of a workspace. Each field is picked by name, so that no secret, URL or page slips in. */
export interface WorkspaceDetail {
  id: string;
  name: string;
  status: WorkspaceStatus;
  created_at: string;
  suspension: Suspension | null;
  plan: PlanName;
  plan_managed_by_stripe: boolean;
  stripe_customer_id: string | null;
  balance: number;
  open_streams_and_jobs: number;
  /** Live usage by UTC day, oldest first. */
  days: DayOfUsage[];
  domains: { domain: string; requests: number }[];
  key_count: number;
  keys: {
    id: string;
    name: string;
    mode: Mode;
    status: KeyStatus;
    scopes: string[];
    last_used_at: string | null;
  }[];
  member_count: number;
  members: { email: string; role: string; two_step: boolean; joined_at: string }[];
  history: { id: string; action: string; by: string; reason: string | null; created_at: string }[];
}

async function readTraffic(workspaceId: string): Promise<Pick<WorkspaceDetail, "days" | "domains">> {
  const from = startOfPeriod(SUMMARY_DAYS);
  const edges = Array.from({ length: SUMMARY_DAYS + 1 }, (_, day) => from + day * DAY_MS);
  const [byDay, byDomain] = await Promise.all([
    sumUsage({ workspaceId, mode: "live", edges }),
    sumUsage({ workspaceId, mode: "live", edges: [from, from + SUMMARY_DAYS * DAY_MS], by: ["domain"] }),
  ]);
  return {
    days: edges.slice(0, -1).map((start, day) => {
      const { requests = 0, credits = 0 } = byDay.find(({ slot }) => slot === day) ?? {};
      return { start: new Date(start).toISOString(), requests, credits };
    }),
    domains: byDomain
      .filter(({ domain }) => domain)
      .sort((a, b) => b.requests - a.requests)
      .slice(0, MAX_DOMAINS)
      .map(({ domain, requests }) => ({ domain, requests })),
  };
}

/** Keys that are not revoked come first, then the newest. */
async function readKeys(workspaceId: string): Promise<WorkspaceDetail["keys"]> {
  const keys = await db().apiKey.findMany({
    where: { workspaceId },
    include: { scopeUses: { orderBy: { lastUsedAt: "desc" }, take: 1 } },
    orderBy: [{ revokedAt: { sort: "desc", nulls: "first" } }, { createdAt: "desc" }],
    take: MAX_ROWS,
  });
  return keys.map((key) => ({
    id: key.id,
    name: key.name,
    mode: key.mode,
    status: keyStatus(key),
    scopes: key.scopes,
    last_used_at: key.scopeUses[0]?.lastUsedAt.toISOString() ?? null,
  }));
}

async function readMembers(workspaceId: string): Promise<WorkspaceDetail["members"]> {
  const members = await db().membership.findMany({
    where: { workspaceId },
    include: { user: { select: { email: true, twoStep: { select: { confirmedAt: true } } } } },
    orderBy: [{ role: "asc" }, { createdAt: "asc" }],
    take: MAX_ROWS,
  });
  return members.map(({ user, role, createdAt }) => ({
    email: user.email,
    role,
    two_step: Boolean(user.twoStep?.confirmedAt),
    joined_at: createdAt.toISOString(),
  }));
}

async function readHistory(workspaceId: string): Promise<WorkspaceDetail["history"]> {
  const entries = await db().auditEntry.findMany({
    where: { workspaceId, targetId: workspaceId, action: { in: OPERATOR_ACTIONS } },
    orderBy: { sequence: "desc" },
    take: MAX_ROWS,
  });
  return entries.map(({ id, action, actorName, after, createdAt }) => ({
    id,
    action,
    by: actorName,
    reason: (after as { reason?: string } | null)?.reason ?? null,
    created_at: createdAt.toISOString(),
  }));
}

export async function inspectWorkspace(operator: Operator, id: string): Promise<WorkspaceDetail> {
  const actor = operatorIn(operator, id);
  const { workspaceId } = actor;
  const where = { workspaceId };
  const workspace = await db().workspace.findUnique({
    where: { id: workspaceId },
    include: { wallet: true, billingAccount: true },
  });
  if (!workspace?.wallet) throw notFound("workspace");
  const [suspension, paidPeriod, traffic, keys, members, history, keyCount, memberCount, open] =
    await Promise.all([
      readSuspension(actor),
      findOpenPeriod(db(), workspaceId),
      readTraffic(workspaceId),
      readKeys(workspaceId),
      readMembers(workspaceId),
      readHistory(workspaceId),
      db().apiKey.count({ where }),
      db().membership.count({ where }),
      db().batch.count({ where: { ...where, finishedAt: null } }),
    ]);
  return {
    id: workspaceId,
    name: workspace.name,
    status: workspace.deletedAt ? "deleted" : suspension ? "suspended" : "active",
    created_at: workspace.createdAt.toISOString(),
    suspension,
    plan: workspace.wallet.plan,
    plan_managed_by_stripe: Boolean(workspace.billingAccount?.subscriptionId ?? paidPeriod),
    stripe_customer_id: workspace.billingAccount?.customerId ?? null,
    balance: Number(workspace.wallet.balance),
    open_streams_and_jobs: open,
    ...traffic,
    key_count: keyCount,
    keys,
    member_count: memberCount,
    members,
    history,
  };
}
