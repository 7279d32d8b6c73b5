"use client";

import type { ReactNode } from "react";
import { replayChangeAction } from "@/lib/edges/dashboard/key-preview-actions";
import type { UpdateKeyInput } from "@/lib/features/keys/update-key";
import type { ReplayView } from "@/lib/features/replay/replay-view";
import { formatCount, formatNumber } from "../format";
import { usePreview } from "../forms/use-preview";
import { useTimeZone } from "../time/clock";
import { formatTime } from "../time/format-time";
import { Callout } from "../ui/callout";
import { describeCause, describeReplay } from "./describe-replay";

const MAX_LINKS = 3;

function Findings({ replay, workspaceId }: { replay: ReplayView; workspaceId: string }): ReactNode {
  const zone = useTimeZone();
  const { causes, examples, refused, already_refused: leftOut } = replay;
  const others = refused - causes.reduce((sum, { requests }) => sum + requests, 0);
  const reasons = causes.map((cause) => `${formatNumber(cause.requests)} ${describeCause(cause)}`);
  return (
    <div className="space-y-0.5 text-xs wrap-anywhere">
      {causes.length > 1 && (
        <p>{[...reasons, ...(others > 0 ? [`${formatNumber(others)} more`] : [])].join("; ")}.</p>
      )}
      {examples.length > 0 && (
        <p className="flex flex-wrap gap-x-3 gap-y-1.5 py-1">
          The latest:
          {examples.slice(0, MAX_LINKS).map(({ trace_id: id, created_at: at }) => (
            // In a new tab, so that the form keeps what was typed.
            <a
              key={id}
              href={`/requests/${id}?workspace=${workspaceId}`}
              target="_blank"
              className="underline"
            >
              {formatTime(at, zone, "second")}
            </a>
          ))}
        </p>
      )}
      <p>
        {replay.complete ? "Every logged request" : "The log is long, so only the part"} since{" "}
        {formatTime(replay.from, zone)} was read.
        {leftOut > 0 && ` Not counted: ${formatCount(leftOut, "request")} refused at the time.`}
      </p>
    </div>
  );
}

interface ReplayLineProps {
  workspaceId: string;
  keyId: string;
  changes: UpdateKeyInput;
}

/** What `changes` would have done to the key's logged requests. It follows them as they are typed. */
export function ReplayLine({ workspaceId, keyId, changes }: ReplayLineProps): ReactNode {
  const result = usePreview(changes, (asked) => replayChangeAction(workspaceId, keyId, asked));
  if (!result) return <Callout role="status" title="Trying this on the key's logged requests…" />;
  if (!result.ok) {
    return (
      <Callout role="status" title="This cannot be tried on the key's logged requests yet">
        {Object.values(result.fields ?? {})[0] ?? result.message}
      </Callout>
    );
  }
  const { requests, refused } = result.value;
  return (
    <Callout
      role="status"
      tone={refused > 0 ? "warning" : requests > 0 ? "success" : "neutral"}
      title={describeReplay(result.value)}
    >
      {requests > 0 && <Findings replay={result.value} workspaceId={workspaceId} />}
    </Callout>
  );
}
