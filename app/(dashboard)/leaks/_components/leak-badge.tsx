import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import type { Tone } from "@/components/ui/tones";
import type { LeakView } from "@/lib/features/leaks/incidents/leak-view";

function look({ status, key_status, replacement_key_status }: LeakView): [Tone, string] {
  if (status === "resolved") return ["neutral", "Resolved"];
  if (key_status !== "revoked") return ["danger", "Not revoked"];
  return replacement_key_status === "unclaimed"
    ? ["accent", "Replacement waiting"]
    : ["warning", "Revoked, needs review"];
}

export function LeakBadge({ leak }: { leak: LeakView }): ReactNode {
  const [tone, label] = look(leak);
  return (
    <Badge dot tone={tone}>
      {label}
    </Badge>
  );
}
