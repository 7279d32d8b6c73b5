import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { ButtonLink } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import { can } from "@/lib/base/access/permissions";
import { withDestination } from "@/lib/features/accounts/destination";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { countMembersWithoutTwoStep } from "@/lib/features/workspaces/list-members";
import { getWorkspace } from "@/lib/features/workspaces/workspace-settings";
import { KeyRulesCard } from "./_components/key-rules-card";
import { SecuritySwitch } from "./_components/security-switch";

export const metadata: Metadata = { title: "Security" };

const REQUIRE_TWO_STEP = "Require two-step sign-in";
const AUTO_REVOKE = "Revoke leaked keys automatically";

export default async function SecurityPage(): Promise<ReactNode> {
  const { actor, user } = await requireMember();
  const [workspace, without] = await Promise.all([getWorkspace(actor), countMembersWithoutTwoStep(actor)]);
  const canManage = can(actor, "security.manage");
  const ownIsOff = user.twoStep === "off";
  return (
    <>
      <Card
        title="Workspace security"
        description={canManage ? "Changes are recorded in the audit log." : "Only an owner can change these."}
        flush
      >
        <SettingsRow
          title={REQUIRE_TWO_STEP}
          description={
            <>
              Members must use an authenticator app before they see or do anything here. API keys are not
              affected.{" "}
              <Link href="/settings/members" className="link underline">
                {without > 0
                  ? `${formatCount(without, "member has", "members have")} not set it up.`
                  : "Every member has it."}
              </Link>
            </>
          }
        >
          {canManage && ownIsOff && (
            <ButtonLink href={withDestination("/two-step/set-up", "/settings/security")} prefetch={false}>
              Set up yours first
            </ButtonLink>
          )}
          <SecuritySwitch
            workspaceId={workspace.id}
            setting="require_two_step"
            label={REQUIRE_TWO_STEP}
            on={workspace.require_two_step}
            disabled={!canManage || ownIsOff}
            warning={{
              title: "Stop requiring two-step sign-in?",
              description:
                "If a member does not use two-step sign-in, anyone with access to their email could then open this workspace.",
            }}
          />
        </SettingsRow>
        <SettingsRow
          title={AUTO_REVOKE}
          description="A key found in public is revoked at once, with a replacement waiting for you to claim. When this is off, owners are only alerted."
        >
          <SecuritySwitch
            workspaceId={workspace.id}
            setting="auto_revoke_leaks"
            label={AUTO_REVOKE}
            on={workspace.auto_revoke_leaks}
            disabled={!canManage}
            warning={{
              title: "Stop revoking leaked keys?",
              description:
                "Whoever finds a leaked key could spend your credits until an owner revokes it by hand.",
            }}
          />
        </SettingsRow>
      </Card>
      <KeyRulesCard actor={actor} />
      <Card flush>
        <SettingsRow
          title="Your own account"
          description="Your two-step sign-in, recovery codes and signed-in devices."
        >
          <ButtonLink href="/account">Open account</ButtonLink>
        </SettingsRow>
      </Card>
    </>
  );
}
