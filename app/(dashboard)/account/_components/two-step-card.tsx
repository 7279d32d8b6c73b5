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
            : "Ask each new device for a code, so your mailbox alone does not open your account."
        }
      >
        {on ? (
          <ConfirmDialog
            trigger={<Button variant="danger-outline">Turn off</Button>}
            title="Turn off two-step sign-in?"
            description={
              required
                ? "Workspaces that require it will be closed to you until you set it up again."
                : "Your mailbox alone will open your account."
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
        <SettingsRow title="Recovery codes" description="Each signs you in once if you lose your app.">
          <Badge tone={codesLeft <= FEW_CODES ? "warning" : "neutral"}>
            {formatCount(codesLeft, "code")} left
          </Badge>
          <ReplaceCodes />
        </SettingsRow>
      )}
    </Card>
  );
}
