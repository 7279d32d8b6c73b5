import type { ReactNode } from "react";
import { RelativeTime } from "@/components/time/time";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Code } from "@/components/ui/code";
import type { KeyView } from "@/lib/features/keys/key-view";

/** Says why the key is refused, when it is, and what would mend that. */
export function KeyNotice({ apiKey, successor }: { apiKey: KeyView; successor: KeyView | null }): ReactNode {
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
  if (status === "disabled") {
    return (
      <Callout tone="warning" title="This key is disabled">
        Its requests get <Code>401 disabled</Code> until it is enabled again.
      </Callout>
    );
  }
  if (apiKey.mode === "live" && ceiling !== null && apiKey.credits_used >= ceiling) {
    return (
      <Callout tone="danger" title="This key has reached its ceiling">
        Its requests get <Code>402 key_ceiling_exceeded</Code>. A higher ceiling works from the next request.
      </Callout>
    );
  }
  return null;
}
