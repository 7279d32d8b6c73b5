"use client";

import dynamic from "next/dynamic";
import Link from "next/link";
import { useState, type ReactNode } from "react";
import { formatTime } from "../time/format-time";
import { Button } from "../ui/button";
import { Table, type Column } from "../ui/table";
import { colourOf, UNITS, type ChartProps, type Point } from "./series";

// Recharts is large, and a page is usable without it.
const Plot = dynamic(() => import("./plot").then((module) => module.Plot), { ssr: false });

function figureColumns({ series, interval, timeZone, unit = "count" }: ChartProps): Column<Point>[] {
  const time = ({ start, href }: Point): ReactNode => {
    const text = formatTime(start, timeZone, interval === "day" ? "date" : "minute");
    return href ? (
      <Link href={href} prefetch={false} className="link">
        {text}
      </Link>
    ) : (
      text
    );
  };
  return [
    { header: "Time", cell: time },
    ...series.map(({ key, label }): Column<Point> => ({
      header: label,
      align: "right",
      cell: ({ values }) => (typeof values[key] === "number" ? UNITS[unit].exact(values[key]) : "–"),
    })),
  ];
}

/** The table form holds the same figures and links, for the keyboard and for screen readers. */
export function TimeSeriesChart(props: ChartProps): ReactNode {
  const { label, points, series, timeZone, height = 220, empty = "Nothing in this period" } = props;
  const [asTable, setAsTable] = useState(false);
  const isEmpty = points.every(({ values }) => series.every(({ key }) => !values[key]));
  return (
    <figure aria-label={label} className="min-w-0">
      <div className="relative" style={{ height }}>
        {asTable ? (
          <Table
            label={label}
            columns={figureColumns(props)}
            rows={points.toReversed()}
            rowKey={(point) => point.start}
            className="h-full rounded-md border"
          />
        ) : (
          <>
            <Plot {...props} />
            {isEmpty && (
              <p className="text-dense text-muted absolute inset-0 bottom-8 grid place-items-center">
                <span className="bg-surface px-3 text-center">{empty}</span>
              </p>
            )}
          </>
        )}
      </div>
      <figcaption className="text-muted mt-2 -mb-1 flex flex-wrap items-center gap-x-4 gap-y-1 text-xs">
        {series.map((one, index) => (
          <span key={one.key} className="flex max-w-56 min-w-0 items-center gap-1.5">
            <span
              className={`w-2.5 shrink-0 rounded-xs ${(one.kind ?? "bar") === "bar" ? "h-2.5" : "h-0.5"}`}
              style={{ background: colourOf(one, index) }}
            />
            <span className="truncate">{one.label}</span>
          </span>
        ))}
        <span className="ml-auto flex items-center gap-2">
          Times in {timeZone}
          <Button variant="ghost" size="sm" className="-mr-2 text-xs" onClick={() => setAsTable(!asTable)}>
            {asTable ? "Show chart" : "Show table"}
          </Button>
        </span>
      </figcaption>
    </figure>
  );
}
