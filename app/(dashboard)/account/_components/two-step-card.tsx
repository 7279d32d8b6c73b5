import type { ReactNode } from "react";
import { CodeField } from "@/components/account/code-field";
import { formatCount } from "@/components/format";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { Badge } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import { withDestination } from "@/lib/features/accounts/destination";
import type { Person } from "@/lib/features/accounts/sessions";
import { disableTwoStepAction } from "../actions";
import { ReplaceCodes } from "./replace-codes";

const FEW_CODES = 3;

export function TwoStepCard({ user, codesLeft }: { user: Person; codesLeft: number }): ReactNode {
  const on = user.twoStep !== "off";
  const required = user.workspaces.some((workspace) => workspace.require_two_step);
  return (
    <Card
      title="Two-step sign-in"
      actions={
        <Badge dot tone={on ? "success" : "neutral"}>
          {on ? "On" : "Off"}
        </Badge>
      }
      flush
    >
      <SettingsRow
        title="Authenticator app"
        description={
          on
            ? "Each new device needs a code. To move to another app, turn this off and set it up again."
            : "Require a code from an authenticator app when you sign in on a new device."
        }
      >
        {on ? (
          <ConfirmDialog
            trigger={<Button variant="danger-outline">Turn off</Button>}
            title="Turn off two-step sign-in?"
            description={
              required
                ? "You will lose access to workspaces that require it until you set it up again."
                : "Anyone with access to your email will be able to sign in as you."
            }
            submitLabel="Turn off"
            success="Two-step sign-in is off"
            action={disableTwoStepAction}
          >
            <CodeField />
          </ConfirmDialog>
        ) : (
          <ButtonLink
            href={withDestination("/two-step/set-up", "/account")}
            prefetch={false}
            variant="primary"
          >
            Set up
          </ButtonLink>
        )}
      </SettingsRow>
      {on && (
        <SettingsRow
          title="Recovery codes"
          description="Use one to sign in if you lose your authenticator app. Each works once."
        >
          <Badge tone={codesLeft <= FEW_CODES ? "warning" : "neutral"}>
            {formatCount(codesLeft, "code")} left
          </Badge>
          <ReplaceCodes />
        </SettingsRow>
      )}
    </Card>
  );
}
