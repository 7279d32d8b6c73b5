"use client";

import type { ReactNode } from "react";
import { applyRemedyAction } from "@/lib/edges/dashboard/health-actions";
import type { KeyProblem } from "@/lib/features/key-health/read-key-health";
import { FormDialog } from "../forms/form-dialog";
import { ReplayLine } from "../keys/replay-line";
import { RevokeKeyDialog } from "../keys/revoke-key-dialog";
import { Button, ButtonLink } from "../ui/button";
import { Code } from "../ui/code";
import { Description, DescriptionList } from "../ui/description-list";

function codes(values: string[]): ReactNode {
  return (
    <span className="flex flex-wrap gap-1">
      {values.map((value) => (
        <Code key={value}>{value}</Code>
      ))}
    </span>
  );
}

export function RemedyButton({
  workspaceId,
  finding,
}: {
  workspaceId: string;
  finding: KeyProblem;
}): ReactNode {
  const {
    key: { id, name },
    remedy,
  } = finding;
  if (remedy.action === "rotate") {
    return (
      <ButtonLink size="sm" href={`/keys/${id}?do=rotate`} prefetch={false}>
        Rotate key
      </ButtonLink>
    );
  }
  if (remedy.action === "revoke") {
    return (
      <RevokeKeyDialog
        workspaceId={workspaceId}
        apiKey={{ id, name }}
        suggestedReason={finding.kind === "unused" ? "No longer used" : "Rotated"}
        trigger={<Button size="sm">Revoke it</Button>}
      />
    );
  }
  const apply = applyRemedyAction.bind(null, workspaceId, id, {
    action: remedy.action,
    values: remedy.values,
  });
  if (remedy.action === "drop_scopes") {
    return (
      <FormDialog
        trigger={<Button size="sm">Drop unused scopes</Button>}
        title={`Drop the unused scopes of “${name}”?`}
        description="A request that needs a dropped scope is refused with 403, so check that no monthly job relies on one. You can grant it again at any time."
        submitLabel="Drop scopes"
        success="Scopes dropped"
        action={() => apply()}
      >
        <DescriptionList>
          <Description term="Dropped">{codes(remedy.values)}</Description>
          <Description term="Kept">{codes(remedy.kept)}</Description>
        </DescriptionList>
        <ReplayLine workspaceId={workspaceId} keyId={id} changes={{ scopes: remedy.kept }} />
      </FormDialog>
    );
  }
  return (
    <FormDialog
      trigger={<Button size="sm">Set allow-list</Button>}
      title={`Allow “${name}” only from these addresses?`}
      description="A request from anywhere else is refused with 403, so check that these addresses are fixed. You can edit the list at any time."
      submitLabel="Allow only these"
      success="Allow-list set"
      action={() => apply()}
    >
      {codes(remedy.values)}
      <ReplayLine workspaceId={workspaceId} keyId={id} changes={{ ip_allowlist: remedy.values }} />
    </FormDialog>
  );
}
