import Link from "next/link";
import type { ReactNode } from "react";
import { capitalize } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import type { AuditEntryView } from "@/lib/features/audit/audit-view";

const FIELD_NAMES: Record<string, string> = {
  project_id: "project",
  ip_allowlist: "IP allow-list",
  expires_at: "expiry",
};

function describe({ action, before }: AuditEntryView): string {
  if (action !== "key.updated") return capitalize(action.replace(/^key\./, "").replace(/[._]/g, " "));
  const fields = Object.keys(before ?? {}).map((field) => FIELD_NAMES[field] ?? field.replaceAll("_", " "));
  return `Changed ${fields.join(", ")}`;
}

export function KeyHistory({ keyId, entries }: { keyId: string; entries: AuditEntryView[] }): ReactNode {
  return (
    <Card
      title="History"
      actions={
        <Link href={`/audit-log?target_id=${keyId}`} prefetch={false} className="link text-dense">
          See in audit log
        </Link>
      }
    >
      <ol className="text-dense space-y-3">
        {entries.map((entry) => (
          <li key={entry.id}>
            <p className="flex items-baseline justify-between gap-3">
              {describe(entry)}
              <span className="text-muted text-xs">
                <RelativeTime value={entry.created_at} />
              </span>
            </p>
            <p className="text-muted truncate text-xs">{entry.actor.name}</p>
          </li>
        ))}
      </ol>
    </Card>
  );
}
