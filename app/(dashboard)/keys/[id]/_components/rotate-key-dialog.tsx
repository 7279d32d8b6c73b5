import { useState, type ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Select } from "@/components/forms/inputs";
import { textOf } from "@/components/forms/text-of";
import { useRevealKey } from "@/components/keys/reveal-key";
import { WhatWillBreak } from "@/components/keys/what-will-break";
import { AbsoluteTime } from "@/components/time/time";
import { Button } from "@/components/ui/button";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { rotateKeyAction } from "@/lib/edges/dashboard/key-actions";
import type { KeyView, KeyWithSecret } from "@/lib/features/keys/key-view";
import { ExpiryField } from "../../_components/expiry-field";
import { readExpiry } from "../../_components/read-expiry";
import { useStep } from "../../_components/use-step";

const HOUR = 3600;
const DAY = 24 * HOUR;

const GRACE_PERIODS = [
  { value: "", label: "When I revoke it" },
  { value: String(HOUR), label: "In 1 hour" },
  { value: String(DAY), label: "In 24 hours" },
  { value: String(7 * DAY), label: "In 7 days" },
  { value: String(30 * DAY), label: "In 30 days" },
  { value: "0", label: "At once" },
];

interface RotateProps {
  workspaceId: string;
  apiKey: KeyView;
}

function GraceField({ workspaceId, apiKey }: RotateProps): ReactNode {
  const [grace, setGrace] = useState("");
  const hint = apiKey.expires_at
    ? "Until then both keys work. The old key stops earlier if it expires first."
    : "Until then both keys work, so nothing breaks while you deploy.";
  return (
    <>
      <Field name="grace_seconds" label="The old key stops working" hint={grace !== "0" && hint}>
        <Select options={GRACE_PERIODS} value={grace} onChange={(event) => setGrace(event.target.value)} />
      </Field>
      {grace === "0" && <WhatWillBreak workspaceId={workspaceId} keyId={apiKey.id} />}
    </>
  );
}

export function RotateKeyDialog({ workspaceId, apiKey }: RotateProps): ReactNode {
  const { id, name, status, expires_at: oldExpiry } = apiKey;

  async function rotate(form: FormData): Promise<ActionResult<KeyWithSecret>> {
    const expiry = oldExpiry ? readExpiry(form, oldExpiry) : undefined;
    if (expiry && !expiry.ok) return expiry;
    const grace = textOf(form, "grace_seconds");
    return rotateKeyAction(workspaceId, id, {
      grace_seconds: grace ? Number(grace) : null,
      expires_at: expiry?.value,
    });
  }

  return (
    <FormDialog
      {...useStep("rotate")}
      trigger={<Button>Rotate</Button>}
      title={`Rotate “${name}”`}
      description="You get a new key with the same project, scopes and restrictions. Credits spent with either key count towards the same ceiling. If the key has destinations, the new secret is also written there."
      submitLabel="Rotate key"
      action={rotate}
      onSuccess={useRevealKey()}
    >
      {status !== "expired" && <GraceField workspaceId={workspaceId} apiKey={apiKey} />}
      {oldExpiry && (
        <ExpiryField
          mustChoose
          label="The new key expires"
          original={oldExpiry}
          hint={
            <>
              The old key {status === "expired" ? "expired" : "expires"} on <AbsoluteTime value={oldExpiry} />
              .
            </>
          }
        />
      )}
    </FormDialog>
  );
}
