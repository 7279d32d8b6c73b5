import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { FormDialog } from "@/components/forms/form-dialog";
import { DisableFamilyDialog } from "@/components/keys/disable-family-dialog";
import { FamilyCard } from "@/components/keys/family-card";
import { Button } from "@/components/ui/button";
import type { UserActor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import type { Containment } from "@/lib/features/leaks/incidents/containment-view";
import type { LeakDetail } from "@/lib/features/leaks/incidents/read-leaks";
import { disableFamilyOfLeakAction, enableKeysFromNewAddressesAction } from "../actions";

function describeOrigin(key: Containment["family"]["keys"][number]): string {
  if (!key.made_while_exposed) return "Made while the key was not exposed";
  const ip = key.made_from_ip ?? "an unknown address";
  if (key.stop_reason === "admin") return `Admin key made while exposed, from ${ip}`;
  return `Made while exposed, from ${key.stop_reason ? "a new" : "its usual"} address: ${ip}`;
}

export function LeakFamily({ actor, leak }: { actor: UserActor; leak: LeakDetail }): ReactNode {
  const { family, restorable_key_count: restorable } = leak.containment;
  if (family.key_count === 0) return null;
  const { workspaceId } = actor;
  const mayManage = can(actor, "leaks.manage");
  return (
    <FamilyCard
      workspaceId={workspaceId}
      family={family}
      mayManage={mayManage}
      describeKey={describeOrigin}
      actions={
        <>
          {restorable > 1 && (
            <FormDialog
              trigger={<Button>Enable keys from new addresses</Button>}
              title={`Enable ${formatCount(restorable, "key")}?`}
              description="They were disabled only because they were made from a new IP address. Enable them if every address listed is yours. Admin keys stay disabled."
              submitLabel="Enable keys"
              success="Keys enabled"
              action={enableKeysFromNewAddressesAction.bind(null, workspaceId, leak.id)}
            />
          )}
          {family.enabled_key_count > 0 && (
            <DisableFamilyDialog
              title={`Disable ${formatCount(family.enabled_key_count, "key")}?`}
              action={disableFamilyOfLeakAction.bind(null, workspaceId, leak.id)}
            />
          )}
        </>
      }
    />
  );
}
