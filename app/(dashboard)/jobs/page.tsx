import { Layers } from "lucide-react";
import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { FilterBar, FilterSegments } from "@/components/filters/filters";
import { Pagination } from "@/components/filters/pagination";
import { capitalize, formatNumber } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Code, MonoId } from "@/components/ui/code";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { RowLink, Table, type Column } from "@/components/ui/table";
import type { JobView } from "@/lib/features/batches/batch-view";
import { listJobs } from "@/lib/features/batches/manage-jobs";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { JobBadge, JobProgress } from "./_components/job-status";

export const metadata: Metadata = { title: "Jobs" };

const KINDS = [
  { value: "", label: "All" },
  { value: "job", label: "Jobs" },
  { value: "stream", label: "Streams" },
];

const COLUMNS: Column<JobView>[] = [
  {
    header: "Id",
    grow: true,
    cell: (job) => (
      <RowLink href={`/jobs/${job.id}`} className="font-mono text-xs">
        {job.id}
      </RowLink>
    ),
  },
  { header: "Kind", hideBelow: "lg", cell: (job) => capitalize(job.kind) },
  { header: "Status", cell: (job) => <JobBadge job={job} /> },
  { header: "Progress", hideBelow: "sm", cell: (job) => <JobProgress job={job} /> },
  { header: "Errors", align: "right", hideBelow: "md", cell: (job) => formatNumber(job.errored) },
  { header: "Credits", align: "right", hideBelow: "md", cell: (job) => formatNumber(job.credits_used) },
  { header: "Key", hideBelow: "lg", cell: (job) => <MonoId id={job.key_id} href={`/keys/${job.key_id}`} /> },
  {
    header: "Started",
    align: "right",
    hideBelow: "md",
    cell: (job) => <RelativeTime value={job.created_at} />,
  },
];

export default async function JobsPage({ searchParams }: { searchParams: SearchParams }): Promise<ReactNode> {
  const { actor, mode } = await requireMember();
  const { kind, cursor } = await readQuery(searchParams);
  const found = await loadForPage(() => listJobs(actor, { mode, kind, cursor }));
  const jobs = found.ok ? found.value.data : [];
  const filtered = Boolean(kind || cursor);
  const empty = filtered ? (
    <EmptyState title="Nothing matches" action={<ButtonLink href="/jobs">Show all</ButtonLink>}>
      {!found.ok && found.message}
    </EmptyState>
  ) : (
    <EmptyState
      icon={Layers}
      title={`No ${mode} jobs or streams yet`}
      docs="streams-and-jobs"
      action={<ButtonLink href="/playground">Try one in the playground</ButtonLink>}
    >
      Send a list of URLs to <Code>/v1/jobs</Code> to scrape them in the background, or to{" "}
      <Code>/v1/stream</Code> to get each page as it arrives.
    </EmptyState>
  );

  return (
    <>
      <PageHeader
        title="Jobs"
        description="Scrape many URLs at once with background jobs and streams. Results are kept for 7 days."
      />
      {(filtered || jobs.length > 0) && (
        <FilterBar>
          <FilterSegments name="kind" label="Kind" options={KINDS} defaultValue="" />
        </FilterBar>
      )}
      <Card flush>
        <Table
          label="Jobs and streams"
          columns={COLUMNS}
          rows={jobs}
          rowKey={(job) => job.id}
          empty={empty}
        />
      </Card>
      <Pagination nextCursor={found.ok ? found.value.next_cursor : null} />
      <AutoRefresh seconds={jobs.some((job) => !job.finished_at) ? 3 : 15} />
    </>
  );
}
