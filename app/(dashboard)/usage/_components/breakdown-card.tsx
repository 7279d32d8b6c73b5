import Link from "next/link";
import type { ReactNode } from "react";
import { FilterSegments, FilterSelect } from "@/components/filters/filters";
import { capitalize, formatNumber, formatPercent } from "@/components/format";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Gauge } from "@/components/ui/gauge";
import { RowLink, Table, type Column } from "@/components/ui/table";
import { hrefOf, type Query } from "@/components/usage/links";
import { outcomeLabel } from "@/components/usage/outcomes";
import {
  GROUPINGS,
  type Breakdown,
  type Grouping,
  type UsageGroup,
} from "@/lib/features/usage/break-down-usage";
import type { UsageFigures } from "@/lib/features/usage/read-usage";
import { OTHER_DOMAINS, OTHER_TAGS } from "@/lib/features/usage/storage/layout";

export const LONG_LIST = 100;

/** Each grouping's filter, and the grouping that says most once that filter is set. */
const STEPS: Record<Grouping, { filter: string; next: Grouping }> = {
  key: { filter: "key_id", next: "domain" },
  project: { filter: "project_id", next: "key" },
  endpoint: { filter: "endpoint", next: "key" },
  outcome: { filter: "outcome", next: "key" },
  domain: { filter: "domain", next: "key" },
  tag: { filter: "tag", next: "key" },
};

const SORTS = [
  { value: "credits", label: "Most credits" },
  { value: "requests", label: "Most requests" },
  { value: "errors", label: "Most errors" },
];

interface BreakdownCardProps {
  breakdown: Breakdown;
  total: UsageFigures;
  /** Test usage has no credits to rank by. */
  free: boolean;
  /** The page's parameters. */
  query: Query;
  requests: Query;
}

function columnsFor({
  breakdown: { by, sort },
  total,
  query,
  requests,
}: BreakdownCardProps): Column<UsageGroup>[] {
  const { filter, next } = STEPS[by];
  const isNamed = ({ id }: UsageGroup): boolean =>
    id !== "" && id !== { domain: OTHER_DOMAINS, tag: OTHER_TAGS }[by as string];
  const count = (group: UsageGroup, value: number, narrowed: Query = {}): ReactNode =>
    value > 0 && isNamed(group) ? (
      <Link
        prefetch={false}
        className="link"
        href={hrefOf("/requests", { ...narrowed, ...requests, [filter]: group.id })}
      >
        {formatNumber(value)}
      </Link>
    ) : (
      formatNumber(value)
    );
  return [
    {
      header: capitalize(by),
      grow: true,
      cell: (group) =>
        isNamed(group) ? (
          <>
            <RowLink href={hrefOf("/usage", { ...query, [filter]: group.id, by: next })} scroll={false}>
              {by === "outcome" ? outcomeLabel(group.id) : group.name}
            </RowLink>
            {by === "key" && <span className="text-muted ml-2 font-mono text-xs">{group.id}</span>}
          </>
        ) : (
          <span className="text-muted">{group.id ? `Other ${by}s` : `No ${by}`}</span>
        ),
    },
    {
      header: `Share of ${sort}`,
      hideBelow: "md",
      cell: (group) => (
        <span className="flex items-center gap-2">
          <Gauge
            progress
            label={`Share of ${sort}`}
            value={group[sort]}
            max={total[sort] || 1}
            className="w-20"
          />
          <span className="text-muted w-11 text-right tabular-nums">
            {formatPercent(group[sort] / (total[sort] || 1))}
          </span>
        </span>
      ),
    },
    { header: "Credits", align: "right", cell: ({ credits }) => formatNumber(credits) },
    { header: "Requests", align: "right", cell: (group) => count(group, group.requests) },
    {
      header: "Errors",
      align: "right",
      hideBelow: "sm",
      cell: (group) => count(group, group.errors, { outcome: "error" }),
    },
  ];
}

export function BreakdownCard(props: BreakdownCardProps): ReactNode {
  const { data, groups, by } = props.breakdown;
  return (
    <Card
      title="Where it goes"
      flush
      actions={
        <>
          <FilterSegments
            name="by"
            label="Break down by"
            defaultValue="key"
            options={GROUPINGS.map((value) => ({ value, label: capitalize(value) }))}
          />
          <FilterSelect name="sort" label="Order" options={props.free ? SORTS.slice(1) : SORTS} />
        </>
      }
      footer={
        groups > data.length && (
          <>
            The top {data.length} of {formatNumber(groups)}
            {data.length < LONG_LIST && (
              <Link
                href={hrefOf("/usage", { ...props.query, more: "1" })}
                scroll={false}
                prefetch={false}
                className="link"
              >
                Show more
              </Link>
            )}
          </>
        )
      }
    >
      <Table
        label={`Usage by ${by}`}
        columns={columnsFor(props)}
        rows={data}
        rowKey={({ id }) => id}
        empty={
          <EmptyState title="No usage in this period">Choose a longer period, or clear a filter.</EmptyState>
        }
      />
    </Card>
  );
}
