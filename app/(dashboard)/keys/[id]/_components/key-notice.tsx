import type { ReactNode } from "react";
import { RelativeTime } from "@/components/time/time";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Code } from "@/components/ui/code";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { DisabledState } from "@/lib/features/keys/request-revocation";
import type { ProjectView } from "@/lib/features/workspaces/projects";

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
  project,
  mayRotate,
}: {
  apiKey: KeyView;
  successor: KeyView | null;
  disabledState: DisabledState | null;
  project?: ProjectView;
  mayRotate: boolean;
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
  const spent = [apiKey.budget, project?.budget].find((budget) => budget && budget.used >= budget.credits);
  if (apiKey.mode === "live" && spent) {
    return (
      <Callout
        tone="danger"
        title={`${spent === apiKey.budget ? "This key" : "This key's project"} has spent its budget`}
      >
        Requests that cost credits get <Code>402 budget_exceeded</Code> until it resets{" "}
        <RelativeTime value={spent.resets_at} />. A higher budget works from the next request.
      </Callout>
    );
  }
  // Nobody was shown the secret of a key that a scheduled rotation made.
  if (mayRotate && !apiKey.last_used_at && (apiKey.created_by || !apiKey.replaces)) {
    return (
      <Callout
        title="This key has not been used yet"
        action={
          <ButtonLink href={`/keys/${apiKey.id}?do=rotate`} prefetch={false}>
            Lost it? Rotate
          </ButtonLink>
        }
      >
        Its secret was shown once. If you did not save it, you can get a new one with the same settings.
      </Callout>
    );
  }
  return null;
}
