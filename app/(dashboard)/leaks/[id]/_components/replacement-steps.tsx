import { ClaimKeyDialog } from "@/components/keys/claim-key-dialog";
import { CallersList } from "@/components/rotation/callers-list";
import { DeliveriesList } from "@/components/rotation/deliveries-list";
import { RelativeTime } from "@/components/time/time";
import { Button, ButtonLink } from "@/components/ui/button";
import { MonoId } from "@/components/ui/code";
import type { UserActor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { LeakDetail } from "@/lib/features/leaks/incidents/read-leaks";
import type { Step } from "./step";

function claimStep(actor: UserActor, { id, name, status }: KeyView): Step {
  const unclaimed = status === "unclaimed";
  return {
    title: "Claim the replacement",
    done: !unclaimed,
    detail: (
      <>
        <MonoId id={id} href={`/keys/${id}`} />{" "}
        {unclaimed
          ? "has the same scopes, restrictions and ceiling. Its secret is shown once."
          : "takes over, and its secret has been shown."}
      </>
    ),
    action: unclaimed && can(actor, "keys.claim") && (
      <ClaimKeyDialog
        workspaceId={actor.workspaceId}
        apiKey={{ id, name }}
        trigger={<Button variant="primary">Claim replacement</Button>}
      />
    ),
  };
}

function deliveryStep({ recovery: { deliveries } }: LeakDetail, { id, status }: KeyView): Step {
  const done = deliveries.every((delivery) => delivery.status === "delivered");
  const unfinished =
    status === "unclaimed"
      ? "has not been delivered. You can deliver it from its page, or claim it below."
      : "has not reached every destination. If you need a secret to paste yourself, rotate it.";
  return {
    title: "Deliver the replacement",
    done,
    detail: (
      <>
        <MonoId id={id} href={`/keys/${id}`} /> {done ? "takes over from the leaked key." : unfinished}
      </>
    ),
    action: !done && <ButtonLink href={`/keys/${id}#destinations`}>Review destinations</ButtonLink>,
    below: <DeliveriesList deliveries={deliveries} />,
  };
}

/** One request with the new key is not enough: a second server may still be sending the leaked one. */
function moveStep({ recovery }: LeakDetail, { last_used_at: lastUsedAt, disabled }: KeyView): Step {
  const { callers, callers_incomplete: isIncomplete, deliveries } = recovery;
  const isStillCalled = callers.some(({ status }) => status === "still_calling");
  const isDelivered = deliveries.some(({ status }) => status === "delivered");
  return {
    title: isDelivered ? "See that your programs pick it up" : "Put it wherever the old key was used",
    done: lastUsedAt !== null && !isStillCalled,
    detail: (
      <>
        {lastUsedAt ? (
          <>
            Its last request was <RelativeTime value={lastUsedAt} />.
          </>
        ) : (
          "Nothing has used it yet."
        )}
        {disabled && " It is disabled, so enable it first."}
        {isDelivered &&
          (isStillCalled || !lastUsedAt) &&
          " A running program must read its secret again, or be restarted."}
      </>
    ),
    below: callers.length > 0 && <CallersList callers={callers} isIncomplete={isIncomplete} />,
  };
}

/** The steps from a revoked key to programs that work again. */
export function replacementSteps(actor: UserActor, leak: LeakDetail, replacement: KeyView | null): Step[] {
  const { deliveries } = leak.recovery;
  if (leak.key_status !== "revoked" && !replacement) {
    const title = deliveries.length > 0 ? "Deliver the replacement" : "Claim the replacement";
    return [{ title, done: false, detail: "It is prepared when you revoke the key here." }];
  }
  if (!replacement || replacement.status === "revoked" || replacement.status === "expired") {
    if (leak.status === "resolved") return [];
    const detail = replacement
      ? `Its replacement, ${replacement.id}, is ${replacement.status}.`
      : "The key had already stopped working, so no replacement was made.";
    const action = <ButtonLink href="/keys">Go to keys</ButtonLink>;
    return [{ title: "Create a new key if you still need one", done: false, detail, action }];
  }
  return [
    deliveries.length > 0 && deliveryStep(leak, replacement),
    (deliveries.length === 0 || replacement.status === "unclaimed") && claimStep(actor, replacement),
    moveStep(leak, replacement),
  ].filter((step) => step !== false);
}
