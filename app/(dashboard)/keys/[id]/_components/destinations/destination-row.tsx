import type { ReactNode } from "react";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import type { Tone } from "@/components/ui/tones";
import { KIND_LABELS } from "@/lib/features/destinations/kinds";
import type { DestinationView } from "@/lib/features/destinations/list-destinations";

interface State {
  tone: Tone;
  label: string;
  detail: ReactNode;
}

/** The most pressing thing to know about it. `currentKeyId` is the key that it ought to hold. */
function stateOf(destination: DestinationView, currentKeyId: string | null): State {
  const {
    held_key: held,
    last_delivery: delivery,
    paused_because: paused,
    check_problem: problem,
  } = destination;
  if (paused)
    return {
      tone: "warning",
      label: "Paused",
      detail: `${paused} Nothing is delivered until an owner resumes it.`,
    };
  if (delivery?.status === "pending") {
    if (!delivery.problem)
      return { tone: "accent", label: "Delivering", detail: `Writing ${delivery.key_id}.` };
    const detail = (
      <>
        {delivery.problem} We keep trying, and give up <RelativeTime value={delivery.gives_up_at} />.
      </>
    );
    return { tone: "danger", label: "Delivery failing", detail };
  }
  if (problem) return { tone: "danger", label: "Check failed", detail: problem };
  if (held.status !== "active" || held.id !== currentKeyId) {
    const holds =
      held.status === "active" ? `the old key, ${held.id}` : `${held.id}, which is ${held.status}`;
    const failure =
      delivery?.status === "failed" ? ` The last delivery failed. ${delivery.problem ?? ""}` : "";
    return {
      tone: held.status === "active" ? "warning" : "danger",
      label: "Out of date",
      detail: `It holds ${holds}.${failure}`,
    };
  }
  const detail = (
    <>
      {delivery?.delivered_at && delivery.key_id === held.id && (
        <>
          Received {held.id} <RelativeTime value={delivery.delivered_at} />.{" "}
        </>
      )}
      Checked <RelativeTime value={destination.checked_at} />. {destination.check_note}
    </>
  );
  return { tone: "success", label: "Ready", detail };
}

interface DestinationRowProps {
  destination: DestinationView;
  currentKeyId: string | null;
  children?: ReactNode;
}

export function DestinationRow({ destination, currentKeyId, children }: DestinationRowProps): ReactNode {
  const { tone, label, detail } = stateOf(destination, currentKeyId);
  return (
    <li className="text-dense flex items-start gap-3 px-4 py-3">
      <div className="min-w-0 flex-1 space-y-0.5 wrap-anywhere">
        <div className="flex flex-wrap items-center gap-2">
          <span className="font-medium">{KIND_LABELS[destination.kind]}</span>
          <Badge dot tone={tone}>
            {label}
          </Badge>
        </div>
        <p>{destination.place}</p>
        <p className="text-muted">{detail}</p>
      </div>
      <div className="flex shrink-0 items-center gap-2">{children}</div>
    </li>
  );
}
