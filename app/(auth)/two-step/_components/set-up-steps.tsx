"use client";

import { LifeBuoy, ShieldCheck } from "lucide-react";
import { useState, type ReactNode } from "react";
import { CodeField } from "@/components/account/code-field";
import { RecoveryCodes } from "@/components/account/recovery-codes";
import { ActionButton } from "@/components/forms/action-button";
import { Form, SubmitButton } from "@/components/forms/form";
import { ButtonAnchor } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { MonoId } from "@/components/ui/code";
import type { TwoStepSetUp } from "@/lib/features/accounts/two-step/manage-two-step";
import { Panel } from "../../_components/panel";
import { beginTwoStepAction, confirmTwoStepAction } from "../actions";

/** Dark on white in both themes, as cameras expect. */
function QrCode({ rows }: { rows: boolean[][] }): ReactNode {
  const squares = rows.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")));
  return (
    <svg
      role="img"
      aria-label="QR code for your authenticator app"
      viewBox={`0 0 ${rows.length} ${rows.length}`}
      shapeRendering="crispEdges"
      className="mx-auto size-48 rounded-lg border bg-white fill-black"
    >
      <path d={squares.join("")} />
    </svg>
  );
}

interface SetUpStepsProps {
  next: string;
  /** The names of the person's workspaces that require two-step sign-in. */
  requiredBy: string[];
  /** A set-up that was begun on this device before the page loaded. */
  begun: TwoStepSetUp | null;
  wayOut: ReactNode;
}

export function SetUpSteps({ next, requiredBy, begun, wayOut }: SetUpStepsProps): ReactNode {
  const [setUp, setSetUp] = useState(begun);
  const [codes, setCodes] = useState<string[] | null>(null);

  if (codes) {
    return (
      <Panel
        icon={LifeBuoy}
        title="Save your recovery codes"
        description="Two-step sign-in is on. If you lose your authenticator app, you can sign in with one of these codes. Each works once. You will not see them again."
      >
        <RecoveryCodes codes={codes} />
        <ButtonAnchor href={next} variant="primary" size="lg" className="w-full">
          I have saved them
        </ButtonAnchor>
      </Panel>
    );
  }
  if (setUp) {
    return (
      <Panel
        title="Scan this with your app"
        description="Then enter the six digits that it shows."
        footer={wayOut}
      >
        <QrCode rows={setUp.qr} />
        <div className="text-center">
          <p className="text-dense text-muted mb-1">
            Or{" "}
            <a href={setUp.uri} className="link">
              open it in an app here
            </a>
            , or type this key:
          </p>
          <MonoId id={setUp.secret} />
        </div>
        <Form action={confirmTwoStepAction} onSuccess={setCodes}>
          <CodeField appOnly />
          <SubmitButton size="lg" className="w-full">
            Turn on two-step sign-in
          </SubmitButton>
        </Form>
      </Panel>
    );
  }
  return (
    <Panel
      icon={ShieldCheck}
      title="Set up two-step sign-in"
      description="Signing in on a new device will also need a code from an authenticator app. This protects your account if someone gets into your email."
      footer={wayOut}
    >
      {requiredBy.length > 0 && (
        <Callout tone="warning">
          <span className="wrap-anywhere">
            You need it to open {new Intl.ListFormat("en").format(requiredBy)}.
          </span>
        </Callout>
      )}
      <ActionButton
        variant="primary"
        size="lg"
        className="w-full"
        action={beginTwoStepAction}
        onSuccess={setSetUp}
      >
        Get started
      </ActionButton>
    </Panel>
  );
}
