import type { ReactNode } from "react";
import type { CallerView } from "@/lib/features/rotation/judge-callers";
import { formatNumber } from "../format";
import { RelativeTime } from "../time/time";
import { Badge } from "../ui/badge";

const MAX_UNFOLDED = 6;

const STATUSES = {
  moved: { tone: "success", label: "Moved" },
  still_calling: { tone: "warning", label: "Still sends the old key" },
  not_seen: { tone: "neutral", label: "Has not called lately" },
} as const;

/** Such as "4 of 5 have moved; this one has not". Those that have not are listed first. */
function summarise(callers: CallerView[]): string {
  const moved = callers.filter(({ status }) => status === "moved").length;
  const left = callers.length - moved;
  if (callers.length === 1) return `The old key's one caller ${left ? "has not moved yet" : "has moved"}`;
  if (left === 0) return `All ${formatNumber(moved)} callers have moved`;
  if (moved === 0) return `None of the ${formatNumber(left)} callers has moved yet`;
  const rest = left === 1 ? "this one has not" : `these ${formatNumber(left)} have not`;
  return `${formatNumber(moved)} of ${formatNumber(callers.length)} ${moved === 1 ? "has" : "have"} moved; ${rest}`;
}

function Rows({ label, callers }: { label: string; callers: CallerView[] }): ReactNode {
  return (
    <ul aria-label={label} className="mt-2 divide-y rounded-md border">
      {callers.map(
        ({ ip, user_agent: agent, status, last_used_old_key_at: usedOld, last_used_new_key_at: usedNew }) => (
          <li key={`${ip} ${agent}`} className="flex flex-wrap items-center gap-x-4 gap-y-1 px-3 py-2">
            <div className="min-w-0 flex-1 basis-40">
              <p className="font-mono text-xs wrap-anywhere">{ip}</p>
              <p title={agent ?? undefined} className="text-muted truncate text-xs">
                {agent ?? "Unknown user agent"}
              </p>
            </div>
            <span className="text-muted text-xs">
              Last call <RelativeTime value={status === "moved" ? (usedNew ?? usedOld) : usedOld} />
            </span>
            <Badge dot tone={STATUSES[status].tone}>
              {STATUSES[status].label}
            </Badge>
          </li>
        ),
      )}
    </ul>
  );
}

/** The callers of a replaced key, and which of them use the new one. */
export function CallersList({
  callers,
  isIncomplete,
}: {
  callers: CallerView[];
  isIncomplete: boolean;
}): ReactNode {
  if (callers.length === 0) return null;
  const unmoved = callers.filter(({ status }) => status !== "moved");
  const shown = (unmoved.length > 0 ? unmoved : callers).slice(0, MAX_UNFOLDED);
  const folded = callers.slice(shown.length);
  return (
    <div className="text-dense text-ink">
      <p className="font-medium">{summarise(callers)}</p>
      <Rows label="Callers" callers={shown} />
      {folded.length > 0 && (
        <details className="mt-2">
          <summary className="text-muted">Show the other {formatNumber(folded.length)}</summary>
          <Rows label="Other callers" callers={folded} />
        </details>
      )}
      {isIncomplete && (
        <p className="text-muted mt-2 text-xs">
          Only the key's most recent callers are listed. It has had more.
        </p>
      )}
    </div>
  );
}
