import type { ReactNode } from "react";
import { RelativeTime } from "@/components/time/time";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Code } from "@/components/ui/code";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { DisabledState } from "@/lib/features/keys/request-revocation";

function DisabledNotice({ imposed, leakId, revocationRequest: request }: Partial<DisabledState>): ReactNode {
  return (
    <Callout
      tone="warning"
      title={leakId ? "This key was disabled because the key behind it leaked" : "This key is disabled"}
      action={leakId && <ButtonLink href={`/leaks/${leakId}`}>Review the leak</ButtonLink>}
    >
      Its requests get <Code>401 disabled</Code> until{" "}
      {imposed ? "an owner enables it" : "it is enabled again"}.
      {request && (
        <p className="wrap-anywhere">
          {request.by} has asked an owner to revoke it{request.reason ? `: “${request.reason}”` : "."}
        </p>
      )}
    </Callout>
  );
}

/** Says why the key is refused, when it is, and what would mend that. */
export function KeyNotice({
  apiKey,
  successor,
  disabledState,
}: {
  apiKey: KeyView;
  successor: KeyView | null;
  disabledState: DisabledState | null;
}): ReactNode {
  const { status, revoked_at: revokedAt, expires_at: expiresAt, credit_ceiling: ceiling } = apiKey;
  const toSuccessor = successor && (
    <ButtonLink href={`/keys/${successor.id}`}>Open its replacement</ButtonLink>
  );

  if (revokedAt) {
    return (
      <Callout
        title={
          <>
            Revoked <RelativeTime value={revokedAt} />
          </>
        }
        action={toSuccessor}
      >
        Reason: {apiKey.revoked_reason}
      </Callout>
    );
  }
  if (status === "expired" && expiresAt) {
    return (
      <Callout
        tone="warning"
        title={
          <>
            Expired <RelativeTime value={expiresAt} />
          </>
        }
        action={toSuccessor}
      >
        Its requests get <Code>401 expired</Code>.
        {!successor && " It can be rotated, or edited to expire later."}
      </Callout>
    );
  }
  if (status === "unclaimed") {
    return (
      <Callout tone="accent" title="This replacement is waiting to be claimed">
        It has no secret yet, so nothing can leak. An owner claims it to see its secret, once.
      </Callout>
    );
  }
  if (status === "disabled") return <DisabledNotice {...disabledState} />;
  if (apiKey.mode === "live" && ceiling !== null && apiKey.credits_used >= ceiling) {
    return (
      <Callout tone="danger" title="This key has reached its ceiling">
        Its requests get <Code>402 key_ceiling_exceeded</Code>. A higher ceiling works from the next request.
      </Callout>
    );
  }
  return null;
}
