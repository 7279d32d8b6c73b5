import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Pagination } from "@/components/filters/pagination";
import { formatMilliseconds, formatNumber } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import { ButtonAnchor } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Table, type Column } from "@/components/ui/table";
import type { Actor } from "@/lib/base/access/actor";
import type { JobView, Result } from "@/lib/features/batches/batch-view";
import { hasResults, listResults } from "@/lib/features/batches/read-results";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { redactTarget } from "@/lib/features/scraping/target-url";

const FORMATS = { jsonl: "JSON Lines", csv: "CSV" };
const PAGE_SIZE = 25;

const COLUMNS: Column<Result>[] = [
  { header: "No.", align: "right", hideBelow: "sm", cell: ({ index }) => formatNumber(index + 1) },
  { header: "URL", grow: true, cell: ({ url }) => redactTarget(new URL(url)) },
  {
    header: "Result",
    cell: (result) =>
      result.type === "page" ? (
        <Badge tone="success">{result.http_status}</Badge>
      ) : (
        <Badge tone="danger" title={result.message}>
          {result.http_status ?? result.code}
        </Badge>
      ),
  },
  {
    header: "Time",
    align: "right",
    hideBelow: "md",
    cell: (result) => (result.type === "page" ? formatMilliseconds(result.meta.duration_ms) : "–"),
  },
  {
    header: "Credits",
    align: "right",
    hideBelow: "sm",
    cell: (result) => (result.type === "page" ? result.meta.credits_used : 0),
  },
];

interface JobResultsProps {
  actor: Actor;
  job: JobView;
  cursor: string | undefined;
}

export async function JobResults({ actor, job, cursor }: JobResultsProps): Promise<ReactNode> {
  if (!hasResults(job)) {
    return (
      <Card flush>
        <EmptyState title="The results have expired">They are kept for 7 days after a job ends.</EmptyState>
      </Card>
    );
  }
  const found = await loadForPage(() => listResults(actor, job.id, { cursor, limit: PAGE_SIZE }));
  const downloads = Object.entries(FORMATS).map(([format, label]) => (
    <ButtonAnchor
      key={format}
      size="sm"
      href={`/jobs/export?job=${job.id}&format=${format}&workspace=${actor.workspaceId}`}
    >
      <Download aria-hidden /> {label}
    </ButtonAnchor>
  ));
  return (
    <>
      <Card flush title="Results" actions={job.done + job.errored > 0 && downloads}>
        <Table
          label="Results"
          columns={COLUMNS}
          rows={found.ok ? found.value.data : []}
          rowKey={({ id }) => String(id)}
          empty={
            <EmptyState title="No results">
              {found.ok ? "Each URL appears here as it finishes." : found.message}
            </EmptyState>
          }
        />
      </Card>
      <Pagination nextCursor={found.ok ? found.value.next_cursor : null} />
    </>
  );
}
