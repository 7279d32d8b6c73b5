import type { ReactNode } from "react";
import { AlertRow } from "@/components/health/alert-row";
import { FINDING_LABELS, FindingRow } from "@/components/health/finding-row";
import { readBalanceAttention } from "@/lib/features/billing/read-balance-attention";
import type { Member } from "@/lib/edges/dashboard/require-member";
import { FINDING_KINDS } from "@/lib/features/key-health/findings";
import { listKeyHealth } from "@/lib/features/key-health/read-key-health";
import { MAX_PAGE_SIZE } from "@/lib/base/input/paging";
import { listOpenLeaks } from "@/lib/features/leaks/incidents/read-leaks";
import { listFiringAlerts } from "@/lib/features/monitors/alerts";
import { listExpiringKeys } from "@/lib/features/overview/list-expiring-keys";
import { listAbandonedKeys } from "@/lib/features/rotation/list-abandoned-keys";
import { AbandonedRow, ExpiryRow, LeakRow, TroubleRow } from "./rows";

export interface Group {
  id: string;
  title: string;
  count: number;
  /** There may be more than `count`. */
  isCut?: boolean;
  /** Where all of it is listed. */
  href: string;
  /** Only the rows asked for are drawn, however many there are. */
  rows(from: number, to: number): ReactNode;
}

function group<Item>(id: string, title: string, items: Item[], row: (item: Item) => ReactNode): Group {
  return {
    id,
    title,
    count: items.length,
    href: `/attention/${id}`,
    rows: (from, to) => items.slice(from, to).map(row),
  };
}

/** What needs doing now, the most urgent first. Leaks, monitors and credits concern live keys alone. */
export async function readUrgentGroups({ actor, mode }: Member): Promise<Group[]> {
  const isLive = mode === "live";
  const [leaks, troubles, alerts, abandoned, expiring] = await Promise.all([
    isLive ? listOpenLeaks(actor) : [],
    isLive ? readBalanceAttention(actor) : [],
    isLive ? listFiringAlerts(actor) : [],
    listAbandonedKeys(actor, mode),
    listExpiringKeys(actor, mode),
  ]);
  return [
    {
      ...group("leaks", "Leaked keys", leaks, (leak) => <LeakRow key={leak.id} leak={leak} />),
      href: "/leaks?status=open",
      isCut: leaks.length === MAX_PAGE_SIZE,
    },
    group("billing", "Credits and payments", troubles, (trouble) => (
      <TroubleRow key={trouble.kind} trouble={trouble} />
    )),
    group("monitors", "Firing monitors", alerts, (alert) => (
      <AlertRow key={alert.id} actor={actor} alert={alert} />
    )),
    group("rotations", "Unfinished rotations", abandoned, (key) => (
      <AbandonedRow key={key.id} apiKey={key} />
    )),
    group("expiring", "Expiring keys", expiring, (key) => (
      <ExpiryRow key={key.id} actor={actor} apiKey={key} />
    )),
  ];
}

export async function readHealthGroups({ actor, mode }: Member): Promise<Group[]> {
  const findings = await listKeyHealth(actor, mode);
  return FINDING_KINDS.map((kind) =>
    group(
      kind.replace("_", "-"),
      FINDING_LABELS[kind],
      findings.filter((finding) => finding.kind === kind),
      (finding) => <FindingRow key={finding.key.id} actor={actor} finding={finding} />,
    ),
  );
}
