"use server";

import { textOf } from "@/components/forms/text-of";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { runAction } from "@/lib/edges/dashboard/run-action";
import type { KeyRules } from "@/lib/features/keys/key-rules";
import { updateKeyRules } from "@/lib/features/workspaces/update-key-rules";
import { updateSecurity, type WorkspaceView } from "@/lib/features/workspaces/workspace-settings";

export type SecuritySetting = "require_two_step" | "auto_revoke_leaks";

export async function setSecurityAction(
  workspaceId: string,
  setting: SecuritySetting,
  on: boolean,
): Promise<ActionResult<WorkspaceView>> {
  return runAction(workspaceId, (actor) => updateSecurity(actor, { [setting]: on }));
}

export async function setKeyRulesAction(
  workspaceId: string,
  form: FormData,
): Promise<ActionResult<KeyRules>> {
  return runAction(workspaceId, (actor) =>
    updateKeyRules(actor, {
      max_lifetime_days: textOf(form, "max_lifetime_days") || null,
      require_spending_limit: form.has("require_spending_limit"),
    }),
  );
}
