import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import type { JobView } from "@/lib/features/batches/batch-view";

const WHY_STOPPED: Record<string, string> = {
  workspace_balance: "The workspace ran out of credits",
  key_ceiling_exceeded: "Its key reached its credit ceiling",
  budget_exceeded: "Its key or project spent its budget",
  revoked: "Its key was revoked",
  expired: "Its key expired",
  disabled: "Its key was disabled",
  unauthorized_ip: "Its caller was taken off the key's allow-list",
  insufficient_scope: "Its key no longer has the required scope",
  workspace_suspended: "The workspace was suspended",
  abandoned: "The connection dropped and was not resumed within 15 minutes",
  time_limit: "It reached the limit of 6 hours",
};

function Remedy({ job }: { job: JobView }): ReactNode {
  if (["abandoned", "time_limit", "workspace_suspended"].includes(job.stop_reason ?? "")) return null;
  if (job.stop_reason === "workspace_balance") return <ButtonLink href="/billing">Add credits</ButtonLink>;
  return <ButtonLink href={`/keys/${job.key_id}`}>Open the key</ButtonLink>;
}

export function JobNotice({ job }: { job: JobView }): ReactNode {
  if (job.status === "paused") {
    return (
      <Callout tone="warning" title="The reader's connection dropped">
        You can resume it within 15 minutes of the disconnection. Until then, nothing is fetched or charged.
      </Callout>
    );
  }
  if (!job.stop_reason) return null;
  return (
    <Callout
      tone="danger"
      title={WHY_STOPPED[job.stop_reason] ?? job.stop_reason}
      action={<Remedy job={job} />}
    >
      It left {formatCount(job.queued, "URL")} unfetched, at no cost. Send those again to finish the work.
    </Callout>
  );
}
