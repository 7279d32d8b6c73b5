"use client";

import { useEffect, useState, type ReactNode } from "react";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import type { KeyFamily } from "@/lib/features/workspaces/key-family";
import { formatCount, formatNumber } from "../format";
import { Checkbox } from "../forms/choices";
import { Callout } from "../ui/callout";

/** The name of the checkbox. */
export const DISABLE_FAMILY = "disable_family";

interface FamilyChoiceProps {
  load: (workspaceId: string, id: string) => Promise<ActionResult<KeyFamily>>;
  workspaceId: string;
  id: string;
  /** Completes "2 keys … made". */
  whose: string;
}

/** In a dialog that ends a key or a membership: lists the keys that would outlive it, and offers to disable them. */
export function FamilyChoice({ load, workspaceId, id, whose }: FamilyChoiceProps): ReactNode {
  const [family, setFamily] = useState<KeyFamily | "loading" | "unknown">("loading");
  useEffect(() => {
    load(workspaceId, id).then(
      (result) => setFamily(result.ok ? result.value : "unknown"),
      () => setFamily("unknown"),
    );
  }, [load, workspaceId, id]);
  if (family === "loading") return null;
  if (family === "unknown")
    return <Callout tone="warning">We could not check which keys {whose} made. Those keep working.</Callout>;

  const { enabled_key_count: keyCount, invitation_count: invitationCount } = family;
  if (keyCount + invitationCount === 0) return null;
  const listed = family.keys.filter((key) => !key.disabled);
  const invitations = formatCount(invitationCount, "open invitation");
  return (
    <div className="text-dense space-y-3 rounded-lg border p-3">
      {keyCount > 0 && (
        <>
          <p className="font-medium">
            {formatCount(keyCount, "key")} {whose} made will keep working
          </p>
          <ul
            aria-label="Keys that will keep working"
            tabIndex={0}
            className="max-h-32 space-y-1 overflow-y-auto"
          >
            {listed.map((key) => (
              <li key={key.id} className="flex items-baseline justify-between gap-3">
                <span className="truncate">{key.name}</span>
                <span className="text-muted shrink-0 font-mono text-xs">
                  {key.scopes.includes("admin") && "admin · "}
                  {key.id}
                </span>
              </li>
            ))}
            {listed.length < keyCount && (
              <li className="text-muted">and {formatNumber(keyCount - listed.length)} more</li>
            )}
          </ul>
        </>
      )}
      <Checkbox
        name={DISABLE_FAMILY}
        label={keyCount > 0 ? "Disable these keys too" : `Withdraw ${invitations} too`}
        description={
          keyCount > 0 &&
          `${invitationCount > 0 ? `Also withdraws ${invitations}. ` : ""}An owner can enable each key again.`
        }
      />
    </div>
  );
}
