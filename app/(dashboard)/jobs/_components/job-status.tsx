import type { ReactNode } from "react";
import { capitalize, formatNumber } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import { Gauge } from "@/components/ui/gauge";
import type { Tone } from "@/components/ui/tones";
import type { JobView } from "@/lib/features/batches/batch-view";

const TONES: Record<JobView["status"], Tone> = {
  queued: "neutral",
  running: "accent",
  paused: "warning",
  completed: "success",
  cancelled: "neutral",
  stopped: "danger",
};

export function JobBadge({ job }: { job: JobView }): ReactNode {
  return (
    <Badge dot tone={TONES[job.status]}>
      {capitalize(job.status)}
    </Badge>
  );
}

export function JobProgress({ job }: { job: JobView }): ReactNode {
  const finished = job.done + job.errored;
  return (
    <span className="flex items-center gap-2.5 tabular-nums">
      <Gauge progress label="URLs finished" value={finished} max={job.total} className="w-24 shrink-0" />
      <span>
        {formatNumber(finished)} <span className="text-muted">of {formatNumber(job.total)}</span>
      </span>
    </span>
  );
}
