"use client";

import type { ReactNode } from "react";
import { FilterDate } from "@/components/filters/filter-date";
import { FilterSelect } from "@/components/filters/filters";
import { useUrlFilters } from "@/components/filters/use-url-filters";
import { Segments, type Option } from "@/components/ui/segments";
import type { Interval, Preset } from "@/lib/features/usage/usage-range";

const RANGES: Option<Preset | "custom">[] = [
  { value: "1h", label: "1h" },
  { value: "24h", label: "24h" },
  { value: "7d", label: "7d" },
  { value: "30d", label: "30d" },
  { value: "90d", label: "90d" },
  { value: "13mo", label: "13mo" },
  { value: "custom", label: "Custom" },
];

const INTERVAL_LABELS: Record<Interval, string> = {
  "15m": "By 15 minutes",
  hour: "By hour",
  day: "By day",
  week: "By week",
  month: "By month",
};

interface RangePickerProps {
  /** The days on show, where a custom range starts out. */
  days: { from: string; to: string };
  intervals: Interval[];
  viewerZone: string;
}

export function RangePicker({ days, intervals, viewerZone }: RangePickerProps): ReactNode {
  const { params, set } = useUrlFilters();
  const custom = params.has("from") || params.has("to");
  return (
    <>
      <Segments
        label="Period"
        options={RANGES}
        value={custom ? "custom" : (params.get("range") ?? "30d")}
        onChange={(range) =>
          set({
            interval: null,
            ...(range === "custom" ? { range: null, ...days } : { range, from: null, to: null }),
          })
        }
      />
      {custom && (
        <>
          <FilterDate name="from" label="From" />
          <FilterDate name="to" label="To" />
        </>
      )}
      <FilterSelect
        name="interval"
        label="Interval"
        all="Auto interval"
        options={intervals.map((value) => ({ value, label: INTERVAL_LABELS[value] }))}
      />
      <FilterSelect
        name="tz"
        label="Time zone"
        all={viewerZone}
        options={viewerZone === "UTC" ? [] : [{ value: "UTC", label: "UTC" }]}
      />
    </>
  );
}
