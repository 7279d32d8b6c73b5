import type { ReactNode } from "react";
import { formatCount, formatNumber } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card, SettingsRow } from "@/components/ui/card";
import { RowLink, Table, type Column } from "@/components/ui/table";
import { billingSettings } from "@/lib/base/config/billing";
import type { SetupProblem } from "@/lib/features/billing/stripe/setup-problems";
import type { Difference, LastReconciliation } from "@/lib/features/ledger/reconcile";
import { workspacePath } from "../../_components/links";

const COLUMNS: Column<Difference>[] = [
  {
    header: "Workspace",
    grow: true,
    cell: ({ workspace_id: id }) => <RowLink href={workspacePath(id)}>{id}</RowLink>,
  },
  { header: "Figure", cell: ({ figure, payment = "" }) => `${figure.replaceAll("_", " ")} ${payment}` },
  { header: "Stored", align: "right", cell: ({ stored }) => formatNumber(stored) },
  { header: "Expected", align: "right", cell: ({ expected }) => formatNumber(expected) },
];

function Reconciliation({ last }: { last: LastReconciliation | null }): ReactNode {
  if (!last) {
    return (
      <SettingsRow
        title="Ledger reconciliation"
        description="It checks every balance each night. To check now, run hypedata job run reconcile."
      >
        <Badge dot>Not run yet</Badge>
      </SettingsRow>
    );
  }
  return (
    <>
      <SettingsRow
        title="Ledger reconciliation"
        description={
          <>
            It checked {formatCount(last.workspaces, "workspace")} <RelativeTime value={last.ran_at} />.
          </>
        }
      >
        <Badge dot tone={last.found > 0 ? "danger" : "success"}>
          {last.found > 0 ? formatCount(last.found, "difference") : "No differences"}
        </Badge>
      </SettingsRow>
      {last.found > 0 && (
        <Table
          label="Differences"
          className="max-h-80"
          columns={COLUMNS}
          rows={last.differences}
          rowKey={(row) => `${row.workspace_id} ${row.figure} ${row.payment}`}
        />
      )}
    </>
  );
}

interface MoneyCardProps {
  problems: SetupProblem[];
  reconciliation: LastReconciliation | null;
}

export function MoneyCard({ problems, reconciliation }: MoneyCardProps): ReactNode {
  return (
    <Card title="Billing" flush>
      {problems.map(({ step, title, refusals, first_seen_at: since }) => (
        <SettingsRow
          key={step}
          title={title}
          description={
            <>
              First seen <RelativeTime value={since} />.
            </>
          }
        >
          <Badge dot tone="danger">
            Refused {formatCount(refusals, "time")}
          </Badge>
        </SettingsRow>
      ))}
      {problems.length === 0 && (
        <SettingsRow
          title="Stripe"
          description={
            billingSettings().STRIPE_SECRET_KEY
              ? "No set-up problems have been seen. To test the set-up now, run hypedata doctor."
              : "STRIPE_SECRET_KEY is not set, so customers cannot pay. You can still grant credits and set plans."
          }
        />
      )}
      <Reconciliation last={reconciliation} />
    </Card>
  );
}
