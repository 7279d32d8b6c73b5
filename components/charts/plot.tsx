"use client";

import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { Bar, CartesianGrid, ComposedChart, Line, Tooltip, XAxis, YAxis } from "recharts";
import { formatTime } from "../time/format-time";
import { axisTicks } from "./axis-ticks";
import { colourOf, highestOf, isBar, UNITS, type ChartProps, type Point } from "./series";

const AXIS = { axisLine: false, tickLine: false, tick: { fill: "var(--muted)", fontSize: 11 } };
/** Up to this many points, a line marks each, so that one between two gaps still shows. */
const MAX_MARKED_POINTS = 100;
/** Past this many hours, the axis marks only the start of each day. */
const MAX_HOURS_BY_CLOCK = 48;

function Readout({
  point,
  series,
  interval,
  timeZone,
  unit = "count",
}: ChartProps & { point: Point }): ReactNode {
  return (
    <div className="bg-surface shadow-raised max-w-64 min-w-40 space-y-1 rounded-lg border px-3 py-2 text-xs">
      <p className="font-medium">
        {formatTime(point.start, timeZone, interval === "day" ? "date" : "minute")}
      </p>
      {series.map((one, index) => {
        const value = point.values[one.key];
        return (
          <p key={one.key} className="flex items-center gap-1.5">
            <span className="size-2 shrink-0 rounded-xs" style={{ background: colourOf(one, index) }} />
            <span className="text-muted flex-1 truncate pr-3">{one.label}</span>
            <span className="font-medium tabular-nums">
              {typeof value === "number" ? UNITS[unit].exact(value) : "–"}
            </span>
          </p>
        );
      })}
    </div>
  );
}

export function Plot(props: ChartProps): ReactNode {
  const { points, series, interval, timeZone, unit = "count" } = props;
  const router = useRouter();
  const pointAt = (start: unknown): Point | undefined => points.find((point) => point.start === start);

  const dayOf = (start: string): string => formatTime(start, timeZone, "day");
  const starts = points.map(({ start }) => start);
  const manyDays = interval === "hour" && points.length > MAX_HOURS_BY_CLOCK;
  const ticks = manyDays
    ? starts.filter((start, index) => dayOf(start) !== dayOf(starts[index - 1] ?? start))
    : undefined;

  const levels = axisTicks(highestOf(points, series), UNITS[unit].smallestStep);

  function tick(start: string): string {
    const clock = formatTime(start, timeZone, "clock");
    return interval === "day" || manyDays || clock === "00:00" ? dayOf(start) : clock;
  }

  return (
    <div aria-hidden className="size-full **:outline-none">
      <ComposedChart
        responsive
        data={points}
        accessibilityLayer={false}
        margin={{ top: 8, right: 4, bottom: 0, left: 0 }}
        barCategoryGap="16%"
        style={{
          width: "100%",
          height: "100%",
          cursor: points.some((point) => point.href) ? "pointer" : undefined,
        }}
        onClick={({ activeLabel }) => {
          const href = pointAt(activeLabel)?.href;
          if (href) router.push(href);
        }}
      >
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis {...AXIS} dataKey="start" ticks={ticks} tickFormatter={tick} minTickGap={36} tickMargin={6} />
        <YAxis
          {...AXIS}
          width={unit === "count" ? 42 : 54}
          ticks={levels}
          domain={[0, levels.at(-1) ?? "auto"]}
          tickFormatter={UNITS[unit].short}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: "var(--muted)", strokeOpacity: 0.35 }}
          content={({ label }) => {
            const point = pointAt(label);
            return point && <Readout {...props} point={point} />;
          }}
        />
        {series.map((one, index) => {
          const colour = colourOf(one, index);
          const shared = {
            dataKey: (point: Point) => point.values[one.key],
            name: one.label,
            isAnimationActive: false,
          };
          return isBar(one) ? (
            <Bar key={one.key} {...shared} stackId="bars" fill={colour} maxBarSize={36} />
          ) : (
            <Line
              key={one.key}
              {...shared}
              stroke={colour}
              strokeWidth={1.5}
              strokeDasharray={one.kind === "comparison" ? "4 4" : undefined}
              dot={one.kind === "line" && points.length <= MAX_MARKED_POINTS && { r: 1, fill: colour }}
            />
          );
        })}
      </ComposedChart>
    </div>
  );
}
