import type { ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { Button, ButtonAnchor, ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import type { UserActor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import type { LeakDetail } from "@/lib/features/leaks/incidents/read-leaks";
import { revokeLeakedKeyAction } from "../../actions";
import type { Step } from "./step";

const WHAT_STOPS = "admin keys, keys made from a new IP address, and open invitations";

export function ContainmentWarning({ leak }: { leak: LeakDetail }): ReactNode {
  return (
    <Callout tone="warning" title="Some of what this key made is stopped too">
      Revoking it also stops its {WHAT_STOPS} from the time it was exposed (
      {formatNumber(leak.containment.waiting_count)} in all). You can undo each one on this page.
    </Callout>
  );
}

export function containmentSteps(actor: UserActor, leak: LeakDetail): Step[] {
  const title = "Stop the keys and invitations it made";
  const { waiting_count: waiting, stopped_count: stopped } = leak.containment;
  if (waiting === 0) {
    const detail = `Its ${WHAT_STOPS} from the time it was exposed were stopped (${formatNumber(stopped)} in all).`;
    return stopped > 0 ? [{ title, done: true, detail }] : [];
  }
  const revoked = leak.key_status === "revoked";
  const detail = `Its ${WHAT_STOPS} from the time it was exposed still work (${formatNumber(waiting)} in all).`;
  const action = revoked && can(actor, "keys.revoke") && (
    <ConfirmDialog
      trigger={<Button variant="danger">Stop them</Button>}
      title={`${title}?`}
      description="The keys are disabled and the invitations withdrawn. You can undo each one on this page."
      submitLabel="Stop them"
      success="Keys and invitations stopped"
      action={revokeLeakedKeyAction.bind(null, actor.workspaceId, leak.id)}
    />
  );
  return [
    { title, done: false, detail: revoked ? detail : `${detail} Revoking the key here stops them.`, action },
  ];
}

export function reviewSteps({ containment, response, status, key_id }: LeakDetail): Step[] {
  const anchor = containment.family.key_count > 0 ? "#family" : containment.change_count > 0 && "#changes";
  // A key that was already revoked keeps its incident open only because of what was done with it, or to it.
  if (!anchor && (response !== "already_revoked" || status === "resolved")) return [];
  return [
    {
      title: "Check what the key did to this workspace",
      done: status === "resolved",
      detail: "Disable any key, remove any member and undo any change that you do not recognise.",
      action: anchor ? (
        <ButtonAnchor href={anchor}>Review</ButtonAnchor>
      ) : (
        <ButtonLink href={`/audit-log?q=${key_id}`}>Open audit log</ButtonLink>
      ),
    },
  ];
}
