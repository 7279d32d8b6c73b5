import type { ReactNode } from "react";
import { THIS_PERIOD } from "@/components/budgets/budget-status";
import { Sparkline } from "@/components/charts/sparkline";
import { capitalize, formatCompact, formatCount, formatNumber } from "@/components/format";
import { KeyStatusBadge } from "@/components/keys/key-status-badge";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Gauge } from "@/components/ui/gauge";
import { Menu, MenuLink } from "@/components/ui/menu";
import type { Option } from "@/components/ui/segments";
import { RowLink, Table, type Column } from "@/components/ui/table";
import type { Actor } from "@/lib/base/access/actor";
import type { Mode } from "@/lib/base/input/fields";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { TrafficPoint } from "@/lib/features/usage/key-traffic";
import { SelectKey } from "./bulk/key-selection";
import { hasEnded, stepsFor } from "./key-steps";
import { Restrictions } from "./restrictions";

const MAX_NAMED_SCOPES = 2;

function Name({ apiKey, mode, project }: { apiKey: KeyView; mode: Mode; project?: string }): ReactNode {
  return (
    <>
      <div className="flex items-center gap-2">
        <RowLink
          href={`/keys/${apiKey.id}`}
          title={apiKey.name}
          className={`truncate ${hasEnded(apiKey) ? "text-muted" : ""}`}
        >
          {apiKey.name}
        </RowLink>
        {apiKey.mode !== mode && <Badge tone="warning">{capitalize(apiKey.mode)} key</Badge>}
      </div>
      <div className="text-muted truncate text-xs">
        <span className="font-mono">{apiKey.hint}</span>
        {project && <span className="@max-lg:hidden"> · {project}</span>}
      </div>
    </>
  );
}

function Status({ apiKey, isReplaced }: { apiKey: KeyView; isReplaced: boolean }): ReactNode {
  const { status, grace_ends_at: graceEndsAt, expires_at: expiresAt } = apiKey;
  const end = graceEndsAt ?? expiresAt;
  const note = end ? (
    <>
      {graceEndsAt ? "Stops working" : "Expires"} <RelativeTime value={end} />
    </>
  ) : (
    isReplaced && "Replaced"
  );
  return (
    <>
      <KeyStatusBadge status={status} />
      {note && !hasEnded(apiKey) && (
        <div className="text-muted mt-0.5 text-xs @max-lg:whitespace-normal">{note}</div>
      )}
    </>
  );
}

function Scopes({ scopes }: Pick<KeyView, "scopes">): ReactNode {
  // `admin` is last among the scopes, and the one that must never hide behind "+3".
  const named = scopes.length > MAX_NAMED_SCOPES ? [scopes.includes("admin") ? "admin" : scopes[0]] : scopes;
  return (
    <span title={scopes.join(", ")} className="flex gap-1">
      {named.map((scope) => (
        <Badge key={scope} className="font-mono font-normal">
          {scope}
        </Badge>
      ))}
      {scopes.length > named.length && <Badge className="font-normal">+{scopes.length - named.length}</Badge>}
    </span>
  );
}

function Traffic({ points = [] }: { points?: TrafficPoint[] }): ReactNode {
  const requests = points.map((point) => point.requests);
  const total = requests.reduce((sum, count) => sum + count, 0);
  return (
    <span className="flex items-center gap-2">
      <Sparkline values={requests} label={`${formatCount(total, "request")} in 24 hours`} className="w-20" />
      <span aria-hidden className="text-muted text-xs tabular-nums">
        {formatCompact(total)}
      </span>
    </span>
  );
}

function Spend({ apiKey }: { apiKey: KeyView }): ReactNode {
  const { budget, credits_used: used, credit_ceiling: ceiling, replaces, replaced_by: replacedBy } = apiKey;
  return (
    <>
      {formatNumber(used)}
      {ceiling !== null && (
        <>
          <span className="text-muted"> of {formatCompact(ceiling)}</span>
          <Gauge
            label="Share of the ceiling spent"
            value={used}
            max={ceiling}
            className="mt-1 ml-auto h-1 w-24"
          />
        </>
      )}
      {budget && apiKey.mode === "live" && !hasEnded(apiKey) && (
        <div className={`text-xs ${budget.used >= budget.credits ? "text-danger" : "text-muted"}`}>
          {formatNumber(Math.max(0, budget.credits - budget.used))} left {THIS_PERIOD[budget.period]}
        </div>
      )}
      {used > 0 && (replaces ?? replacedBy) && (
        <div className="text-muted text-xs">including its {replaces ? "old" : "new"} key</div>
      )}
    </>
  );
}

function Steps({
  actor,
  apiKey,
  isReplaced,
}: {
  actor: Actor;
  apiKey: KeyView;
  isReplaced: boolean;
}): ReactNode {
  const steps = Object.entries(stepsFor(actor, apiKey, isReplaced)).filter(([, offered]) => offered);
  if (steps.length === 0) return null;
  return (
    <Menu trigger={`Actions for ${apiKey.name}`}>
      {steps.map(([step]) => (
        <MenuLink key={step} href={`/keys/${apiKey.id}?do=${step}`}>
          {capitalize(step)}…
        </MenuLink>
      ))}
    </Menu>
  );
}

interface KeysTableProps {
  actor: Actor;
  mode: Mode;
  keys: KeyView[];
  projects: Option[];
  traffic: Record<string, TrafficPoint[]>;
  /** The ids of the keys whose replacement has not ended. */
  replaced: Set<string>;
  empty: ReactNode;
}

export function KeysTable({
  actor,
  mode,
  keys,
  projects,
  traffic,
  replaced,
  empty,
}: KeysTableProps): ReactNode {
  const projectOf = (key: KeyView): string | undefined =>
    projects.length > 1 ? projects.find(({ value }) => value === key.project_id)?.label : undefined;
  const columns: Column<KeyView>[] = [
    { header: "Key", grow: true, cell: (key) => <Name apiKey={key} mode={mode} project={projectOf(key)} /> },
    { header: "Status", cell: (key) => <Status apiKey={key} isReplaced={replaced.has(key.id)} /> },
    { header: "Scopes", hideBelow: "lg", cell: (key) => <Scopes scopes={key.scopes} /> },
    { header: "Limits", hideBelow: "md", cell: (key) => <Restrictions apiKey={key} /> },
    { header: "Last 24 hours", hideBelow: "lg", cell: (key) => <Traffic points={traffic[key.id]} /> },
    { header: "Credits used", hideBelow: "sm", align: "right", cell: (key) => <Spend apiKey={key} /> },
    {
      header: "Last used",
      hideBelow: "md",
      align: "right",
      className: "text-muted",
      cell: (key) => (key.last_used_at ? <RelativeTime value={key.last_used_at} /> : "Never"),
    },
    {
      header: "Actions",
      hideHeader: true,
      className: "pl-0 last:pr-2",
      cell: (key) => <Steps actor={actor} apiKey={key} isReplaced={replaced.has(key.id)} />,
    },
  ];
  const selection: Column<KeyView> = {
    header: "Select",
    hideHeader: true,
    className: "pr-0",
    cell: (key) => stepsFor(actor, key).edit && <SelectKey id={key.id} name={key.name} />,
  };
  if (keys.some((key) => stepsFor(actor, key).edit)) columns.unshift(selection);
  return <Table label="Keys" columns={columns} rows={keys} rowKey={(key) => key.id} empty={empty} />;
}
