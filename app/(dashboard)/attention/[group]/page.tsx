import { CircleCheck } from "lucide-react";
import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { AttentionList } from "@/components/health/attention-row";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { readHealthGroups, readUrgentGroups } from "../../_overview/groups";

const PAGE_SIZE = 50;

export const metadata: Metadata = { title: "Needs attention" };

interface AttentionPageProps {
  params: Promise<{ group: string }>;
  searchParams: SearchParams;
}

/** One of Overview's groups in full. */
export default async function AttentionPage({
  params,
  searchParams,
}: AttentionPageProps): Promise<ReactNode> {
  const member = await requireMember();
  const { group: wanted } = await params;
  const groups = await Promise.all([readUrgentGroups(member), readHealthGroups(member)]);
  const group = groups.flat().find(({ id }) => id === wanted) ?? notFound();
  const { title, count } = group;
  // Mending the last rows of the last page leaves the reader on the one before it.
  const pages = Math.ceil(count / PAGE_SIZE);
  const page = Math.max(1, Math.min(parseInt((await readQuery(searchParams)).page ?? "") || 1, pages));
  const [from, to] = [(page - 1) * PAGE_SIZE, Math.min(page * PAGE_SIZE, count)];

  const footer = pages > 1 && (
    <>
      {formatNumber(from + 1)} to {formatNumber(to)} of {formatNumber(count)}
      <nav aria-label="Pages" className="flex gap-2">
        {page > 1 && <ButtonLink href={`?page=${page - 1}`}>Previous</ButtonLink>}
        {page < pages && <ButtonLink href={`?page=${page + 1}`}>Next</ButtonLink>}
      </nav>
    </>
  );
  return (
    <>
      <PageHeader back={{ href: "/", label: "Overview" }} title={title} />
      <Card flush footer={footer}>
        {count > 0 ? (
          <AttentionList label={title}>{group.rows(from, to)}</AttentionList>
        ) : (
          <EmptyState
            icon={CircleCheck}
            title="Nothing is listed here"
            action={<ButtonLink href="/">Back to Overview</ButtonLink>}
          />
        )}
      </Card>
    </>
  );
}
