import type { ReactNode } from "react";
import { AbsoluteTime } from "@/components/time/time";
import { Callout } from "@/components/ui/callout";
import type { Suspension } from "@/lib/features/workspaces/suspension";

/** Heads every page of a suspended workspace. */
export function SuspensionNotice({ suspension }: { suspension: Suspension }): ReactNode {
  return (
    <Callout
      tone="danger"
      title={
        <>
          This workspace was suspended on <AbsoluteTime value={suspension.since} format="date" />
        </>
      }
    >
      <p className="wrap-anywhere">Reason: {suspension.reason}</p>
      <p className="mt-1">
        Its API keys are refused until the operator of this service resumes it. Owners can still export its
        data, pay or cancel its plan, and revoke keys.
      </p>
    </Callout>
  );
}
