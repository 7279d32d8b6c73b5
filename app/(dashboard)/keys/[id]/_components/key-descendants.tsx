import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { DisableFamilyDialog } from "@/components/keys/disable-family-dialog";
import { FamilyCard } from "@/components/keys/family-card";
import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import { disableDescendantsAction } from "@/lib/edges/dashboard/key-family-actions";
import type { KeyView } from "@/lib/features/keys/key-view";
import { getDescendants } from "@/lib/features/workspaces/key-family";

export async function KeyDescendants({
  actor,
  apiKey,
}: {
  actor: Actor;
  apiKey: KeyView;
}): Promise<ReactNode> {
  const family = await getDescendants(actor, apiKey.id);
  if (family.key_count === 0) return null;
  return (
    <FamilyCard
      workspaceId={actor.workspaceId}
      family={family}
      mayManage={can(actor, "keys.update_any")}
      describeKey={({ id, created_by_key: parent }) =>
        parent === apiKey.id ? id : `${id}, made by ${parent}`
      }
      actions={
        family.enabled_key_count > 0 && (
          <DisableFamilyDialog
            title={`Disable ${formatCount(family.enabled_key_count, "key")}?`}
            action={disableDescendantsAction.bind(null, actor.workspaceId, apiKey.id)}
          />
        )
      }
    />
  );
}
