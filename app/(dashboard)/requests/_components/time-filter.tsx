import type { ReactNode } from "react";
import { FilterDate } from "@/components/filters/filter-date";
import { formatTime } from "@/components/time/format-time";
import { FilterChip } from "@/components/usage/filter-chip";
import type { Query } from "@/components/usage/links";
import { readInstant } from "@/lib/base/input/instant";

/** A date and a time of day are chosen here. Exact instants, which a chart's link sets, are shown and can be removed. */
export function TimeFilter({ query: { from, to }, timeZone }: { query: Query; timeZone: string }): ReactNode {
  if ([from, to].every((text) => !text || /^\d{4}-\d\d-\d\d(T\d\d:\d\d)?$/.test(text))) {
    return (
      <>
        <FilterDate name="from" label="From" withTime />
        <FilterDate name="to" label="To" withTime />
      </>
    );
  }
  const show = (text: string): string => {
    const time = readInstant(text, timeZone);
    return time instanceof Date ? formatTime(time.toISOString(), timeZone) : text;
  };
  return (
    <FilterChip
      names={["from", "to"]}
    >{`${from ? show(from) : "Up"} to ${to ? show(to) : "now"}`}</FilterChip>
  );
}
