import { Duration } from "luxon";
import type { ReactNode } from "react";
import { AbsoluteTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import type { LeakDetail } from "@/lib/features/leaks/incidents/read-leaks";

interface Moment {
  label: string;
  at: string;
}

function between(from: string, to: string): string {
  const elapsed = Duration.fromMillis(Math.max(Date.parse(to) - Date.parse(from), 1000), { locale: "en-US" });
  const unit =
    (["days", "hours", "minutes"] as const).find((candidate) => elapsed.as(candidate) >= 2) ?? "seconds";
  return elapsed.shiftTo(unit).toHuman({ maximumFractionDigits: 0 });
}

function momentsOf({
  activity,
  detected_at,
  key_revoked_at,
  resolved_at,
  response,
  recovery,
}: LeakDetail): Moment[] {
  const published = activity.since_is_assumed ? null : activity.since;
  const caught = published ? `Caught ${between(published, detected_at)} later` : "Caught";
  const automatic = response === "revoked";
  const moments = [
    { label: "Published", at: published },
    { label: caught, at: detected_at },
    { label: automatic ? "Revoked automatically" : "Revoked", at: automatic ? detected_at : key_revoked_at },
    {
      label: "Replacement delivered",
      at: recovery.deliveries.flatMap((one) => one.delivered_at ?? []).sort()[0] ?? null,
    },
    { label: "Resolved", at: response === "already_revoked" ? null : resolved_at },
  ];
  return moments
    .filter((moment): moment is Moment => moment.at !== null)
    .sort((a, b) => a.at.localeCompare(b.at));
}

export function Timeline({ leak }: { leak: LeakDetail }): ReactNode {
  return (
    <Card
      title="Timeline"
      footer={leak.activity.since_is_assumed && "The source does not say when the key was published."}
    >
      <ol aria-label="Timeline" className="text-dense">
        {momentsOf(leak).map(({ label, at }) => (
          <li key={label} className="group relative pb-4 pl-5 last:pb-0">
            <span
              aria-hidden
              className="bg-line-strong absolute top-2 left-[3.5px] h-full w-px group-last:hidden"
            />
            <span
              aria-hidden
              className="bg-muted group-last:bg-accent absolute top-1.5 left-0 size-2 rounded-full"
            />
            <p className="font-medium">{label}</p>
            <p className="text-muted">
              <AbsoluteTime value={at} />
            </p>
          </li>
        ))}
      </ol>
    </Card>
  );
}
