import type { ReactNode } from "react";
import { TimeSeriesChart } from "@/components/charts/time-series-chart";
import { Card } from "@/components/ui/card";
import type { DayOfUsage } from "@/lib/features/operator/traffic-summary";

export function totalOf(days: DayOfUsage[], figure: "requests" | "credits"): number {
  return days.reduce((sum, day) => sum + day[figure], 0);
}

export function DailyUsage({ days }: { days: DayOfUsage[] }): ReactNode {
  return (
    <Card title="Live usage by day">
      <TimeSeriesChart
        label="Live usage by day"
        interval="day"
        timeZone="UTC"
        series={[
          { key: "credits", label: "Credits spent" },
          { key: "requests", label: "Requests", kind: "line" },
        ]}
        points={days.map(({ start, ...values }) => ({ start, values }))}
      />
    </Card>
  );
}
