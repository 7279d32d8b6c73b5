import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { capitalize, formatCount, formatNumber } from "@/components/format";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { MonoId } from "@/components/ui/code";
import { Description, DescriptionList } from "@/components/ui/description-list";
import { PageHeader } from "@/components/ui/page-header";
import { Stat, StatGroup } from "@/components/ui/stat";
import { can } from "@/lib/base/access/permissions";
import { getJob } from "@/lib/features/batches/manage-jobs";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { JobBadge, JobProgress } from "../_components/job-status";
import { cancelJobAction } from "../actions";
import { JobNotice } from "./_components/job-notice";
import { JobResults } from "./_components/job-results";

export const metadata: Metadata = { title: "Job" };

interface JobPageProps {
  params: Promise<{ id: string }>;
  searchParams: SearchParams;
}

export default async function JobPage({ params, searchParams }: JobPageProps): Promise<ReactNode> {
  const { actor, workspace } = await requireMember();
  const [{ id }, { cursor }] = await Promise.all([params, readQuery(searchParams)]);
  const found = await loadForPage(() => getJob(actor, id));
  if (!found.ok) notFound();
  const job = found.value;

  return (
    <>
      <PageHeader
        back={{ href: "/jobs", label: "Jobs" }}
        title={`${capitalize(job.kind)} of ${formatCount(job.total, "URL")}`}
        badge={<JobBadge job={job} />}
        description={<MonoId id={job.id} />}
        actions={
          !job.finished_at &&
          can(actor, "jobs.cancel") && (
            <ConfirmDialog
              trigger={<Button>Cancel {job.kind}</Button>}
              title={`Cancel this ${job.kind}?`}
              description={`It will leave ${formatCount(job.queued, "URL")} unfetched, at no cost. The results so far are kept.`}
              submitLabel={`Cancel ${job.kind}`}
              success={`${capitalize(job.kind)} cancelled`}
              action={cancelJobAction.bind(null, workspace.id, job.id)}
            />
          )
        }
      />
      <JobNotice job={job} />
      <StatGroup>
        <Stat label="Pages" value={formatNumber(job.done)} />
        <Stat label="Errors" value={formatNumber(job.errored)} hint="Not charged" />
        <Stat label={job.finished_at ? "Not fetched" : "To go"} value={formatNumber(job.queued)} />
        <Stat label="Credits" value={formatNumber(job.credits_used)} />
      </StatGroup>
      <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_22rem]">
        <div className="min-w-0 space-y-5">
          <JobResults actor={actor} job={job} cursor={cursor} />
        </div>
        <Card title="Details">
          <DescriptionList>
            <Description term="Progress">
              <JobProgress job={job} />
            </Description>
            <Description term="Key">
              <MonoId id={job.key_id} href={`/keys/${job.key_id}`} />
            </Description>
            <Description term="Mode">{capitalize(job.mode)}</Description>
            <Description term="At once">{formatCount(job.concurrency, "URL")}</Description>
            <Description term="Started">
              <RelativeTime value={job.created_at} />
            </Description>
            {job.finished_at && (
              <Description term="Ended">
                <RelativeTime value={job.finished_at} />
              </Description>
            )}
            {job.results_expire_at && (
              <Description term="Kept until">
                <AbsoluteTime value={job.results_expire_at} />
              </Description>
            )}
          </DescriptionList>
        </Card>
      </div>
      {!job.finished_at && <AutoRefresh seconds={2} />}
    </>
  );
}
