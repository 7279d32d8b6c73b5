import { DateTime } from "luxon";
import type { UserActor } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { MODES, type Mode } from "@/lib/base/input/fields";
import { MAX_PAGE_SIZE, type Page } from "@/lib/base/input/paging";
import { exportAuditLog } from "@/lib/features/audit/export-audit-log";
import { listJobs } from "@/lib/features/batches/manage-jobs";
import { listInvoices } from "@/lib/features/billing/list-invoices";
import { listLedger } from "@/lib/features/billing/list-ledger";
import { readBilling } from "@/lib/features/billing/read-billing";
import { listKeys } from "@/lib/features/keys/read-keys";
import { listLeaks } from "@/lib/features/leaks/incidents/read-leaks";
import { listAlerts } from "@/lib/features/monitors/alerts";
import { getMonitorSettings } from "@/lib/features/monitors/settings";
import { listChannels } from "@/lib/features/notifications/channels/list-channels";
import { listDeliveries } from "@/lib/features/notifications/delivery/delivery-log";
import { listInbox } from "@/lib/features/notifications/inbox";
import { exportUsage } from "@/lib/features/usage/export-usage";
import { exportRequests } from "@/lib/features/usage/requests/export-requests";
import { listInvitations } from "@/lib/features/workspaces/invitations";
import { listMembers } from "@/lib/features/workspaces/list-members";
import { listProjects } from "@/lib/features/workspaces/projects";
import { readSuspension } from "@/lib/features/workspaces/suspension";
import { getWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { keyAddresses, keyAutomation, statements } from "./stored-rows";

// The files come from the operations that the dashboard and the API use, so they hold nothing that those hide.

export interface ExportFile {
  name: string;
  description: string;
  /** Called only when the archive has reached this file, so one file is being read at a time. */
  read(actor: UserActor): AsyncIterable<string>;
}

type List<Item = unknown> = (
  actor: UserActor,
  paging: { limit: number; cursor?: string },
) => Promise<Page<Item>>;
type Batches = (actor: UserActor) => AsyncIterable<unknown[]>;

async function* pagesOf<Item>(list: List<Item>, actor: UserActor): AsyncGenerator<Item[]> {
  let cursor: string | undefined;
  do {
    const page = await list(actor, { limit: MAX_PAGE_SIZE, cursor });
    yield page.data;
    cursor = page.next_cursor ?? undefined;
  } while (cursor);
}

function jsonLines(name: string, description: string, batches: Batches): ExportFile {
  return {
    name: `${name}.jsonl`,
    description,
    async *read(actor) {
      for await (const rows of batches(actor)) yield rows.map((row) => `${JSON.stringify(row)}\n`).join("");
    },
  };
}

function listed(name: string, description: string, list: List): ExportFile {
  return jsonLines(name, description, (actor) => pagesOf(list, actor));
}

async function* settings(actor: UserActor): AsyncGenerator<string> {
  const parts = {
    workspace: await getWorkspace(actor),
    suspension: await readSuspension(actor),
    billing: await readBilling(actor),
    monitors: await getMonitorSettings(actor),
    notifications: await listChannels(actor),
  };
  yield `${JSON.stringify(parts, null, 2)}\n`;
}

/** One reading of usage spans at most 400 days, so the years are read in turn under one header. */
async function* allUsage(actor: UserActor, mode: Mode): AsyncGenerator<string> {
  const { createdAt } = await db().workspace.findUniqueOrThrow({ where: { id: actor.workspaceId } });
  const [first, last] = [createdAt.getUTCFullYear(), DateTime.utc().year];
  for (let year = first; year <= last; year++) {
    const csv = exportUsage(actor, {
      mode,
      from: `${year}-01-01`,
      to: year < last ? `${year}-12-31` : "now",
    });
    if (year > first) await csv.next();
    yield* csv;
  }
}

function filesOfMode(mode: Mode): ExportFile[] {
  return [
    {
      name: `usage-${mode}.csv`,
      description: `Usage of each ${mode} key by UTC day, from the start`,
      read: (actor) => allUsage(actor, mode),
    },
    {
      name: `requests-${mode}.csv`,
      description: `The ${mode} requests that are still in the request log`,
      read: (actor) => exportRequests(actor, { mode }),
    },
    listed(`jobs-${mode}`, `Streams and jobs of ${mode} keys, without their results`, (actor, paging) =>
      listJobs(actor, { ...paging, mode }),
    ),
  ];
}

export const EXPORT_FILES: ExportFile[] = [
  {
    name: "workspace.json",
    description: "Settings, plan, balance, monitors and notification channels",
    read: settings,
  },
  listed("members", "Members and their roles", listMembers),
  listed("invitations", "Invitations that have not been answered", listInvitations),
  listed("projects", "Projects and their budgets", listProjects),
  listed("keys", "Every key, with its restrictions and budget", listKeys),
  jsonLines("key-addresses", "The IP addresses that each key was used from", keyAddresses),
  jsonLines("key-automation", "Where keys' secrets are delivered, and rotation schedules", keyAutomation),
  listed("leaks", "Leaked keys, and where they were found", listLeaks),
  listed("monitor-alerts", "Alerts that monitors raised", listAlerts),
  listed("notifications", "The inbox", listInbox),
  listed("deliveries", "Mail, Slack and webhook deliveries", listDeliveries),
  listed("ledger", "Credits added and removed, apart from requests", listLedger),
  listed("invoices", "Invoices, with links to their PDFs", listInvoices),
  jsonLines("statements", "Statements of the months that are closed", statements),
  { name: "audit-log.csv", description: "The whole audit log", read: (actor) => exportAuditLog(actor) },
  ...MODES.flatMap(filesOfMode),
];
