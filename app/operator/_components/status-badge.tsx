import type { ReactNode } from "react";
import { capitalize } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import type { WorkspaceStatus } from "@/lib/features/operator/list-workspaces";

const TONES = { active: "success", suspended: "danger", deleted: "neutral" } as const;

export function StatusBadge({ status }: { status: WorkspaceStatus }): ReactNode {
  return (
    <Badge dot tone={TONES[status]}>
      {capitalize(status)}
    </Badge>
  );
}
