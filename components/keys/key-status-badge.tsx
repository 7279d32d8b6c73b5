import type { ReactNode } from "react";
import type { KeyStatus } from "@/lib/features/keys/key-status";
import { capitalize } from "../format";
import { Badge } from "../ui/badge";
import type { Tone } from "../ui/tones";

const TONE_OF: Record<KeyStatus, Tone> = {
  active: "success",
  unclaimed: "accent",
  disabled: "warning",
  expired: "warning",
  revoked: "neutral",
};

export function KeyStatusBadge({ status }: { status: KeyStatus }): ReactNode {
  return (
    <Badge dot tone={TONE_OF[status]}>
      {capitalize(status)}
    </Badge>
  );
}
