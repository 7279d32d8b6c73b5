import type { ReactNode } from "react";
import { KIND_LABELS } from "@/lib/features/destinations/kinds";
import type { Recovery } from "@/lib/features/rotation/read-recovery";
import { RelativeTime } from "../time/time";
import { Badge } from "../ui/badge";

const STATUSES = {
  delivered: { tone: "success", label: "Delivered" },
  pending: { tone: "accent", label: "Delivering" },
  failed: { tone: "danger", label: "Failed" },
  paused: { tone: "warning", label: "Paused" },
  not_delivered: { tone: "neutral", label: "Not delivered" },
} as const;

/** Where a leaked key's replacement went. */
export function DeliveriesList({ deliveries }: Pick<Recovery, "deliveries">): ReactNode {
  return (
    <ul aria-label="Deliveries" className="text-dense divide-y rounded-md border">
      {deliveries.map(({ kind, place, status, delivered_at: deliveredAt, problem }) => {
        const { tone, label } =
          status === "pending" && problem
            ? ({ tone: "danger", label: "Retrying" } as const)
            : STATUSES[status];
        return (
          <li key={kind + place} className="flex flex-wrap items-center gap-x-4 gap-y-1 px-3 py-2">
            <div className="min-w-0 flex-1 basis-40">
              <p className="font-medium">{KIND_LABELS[kind]}</p>
              <p className="text-muted text-xs wrap-anywhere">{place}</p>
            </div>
            {deliveredAt && (
              <span className="text-muted text-xs">
                <RelativeTime value={deliveredAt} />
              </span>
            )}
            <Badge dot tone={tone}>
              {label}
            </Badge>
            {problem && <p className="w-full text-xs wrap-anywhere">{problem}</p>}
          </li>
        );
      })}
    </ul>
  );
}
