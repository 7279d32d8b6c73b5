import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card, SettingsRow } from "@/components/ui/card";
import { SOURCE_LABELS } from "@/lib/features/leaks/incidents/source-labels";
import type { Health } from "@/lib/features/operator/health/read-health";

type Source = Health["leak_sources"][number];

const STATUSES = {
  ok: { label: "Up to date", tone: "success" },
  behind: { label: "Behind", tone: "warning" },
  partial: { label: "Partly read", tone: "warning" },
  failing: { label: "Failing", tone: "danger" },
  not_configured: { label: "Off", tone: "neutral" },
} as const;

function UnreadItems({
  source: { unread_count: count, unread_items: items },
}: {
  source: Source;
}): ReactNode {
  if (count === 0) return null;
  return (
    <details className="mt-1">
      <summary className="text-ink cursor-pointer">{formatCount(count, "unread item")}</summary>
      <ul className="mt-1 space-y-1">
        {items.map(({ label, reason, state }, index) => (
          <li key={index} className="wrap-anywhere">
            <span className="text-ink font-mono text-xs">{label}</span> (
            {state === "retrying" ? "being retried" : "given up"}): {reason}
          </li>
        ))}
      </ul>
    </details>
  );
}

export function LeakSourcesCard({ sources }: { sources: Source[] }): ReactNode {
  return (
    <Card title="Leak sources" flush>
      {sources.map((source) => (
        <SettingsRow
          key={source.source}
          title={SOURCE_LABELS[source.source]}
          description={
            <>
              <p className="wrap-anywhere">
                {source.settings_problem ?? source.reason}{" "}
                {source.last_success_at && (
                  <>
                    Last read <RelativeTime value={source.last_success_at} />.
                  </>
                )}
              </p>
              <UnreadItems source={source} />
            </>
          }
        >
          <Badge dot tone={STATUSES[source.status].tone}>
            {STATUSES[source.status].label}
          </Badge>
        </SettingsRow>
      ))}
    </Card>
  );
}
