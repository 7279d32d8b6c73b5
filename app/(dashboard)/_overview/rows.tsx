import type { ReactNode } from "react";
import { AttentionRow } from "@/components/health/attention-row";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { ButtonLink } from "@/components/ui/button";
import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import type { Trouble } from "@/lib/features/billing/alerts/troubles";
import type { LeakView } from "@/lib/features/leaks/incidents/leak-view";
import { SOURCE_LABELS } from "@/lib/features/leaks/incidents/source-labels";
import type { ExpiringKey } from "@/lib/features/overview/list-expiring-keys";
import type { AbandonedKey } from "@/lib/features/rotation/list-abandoned-keys";
import { LeakBadge } from "../leaks/_components/leak-badge";

function step(href: string, label: string, variant?: "primary"): ReactNode {
  return (
    <ButtonLink size="sm" variant={variant} href={href} prefetch={false}>
      {label}
    </ButtonLink>
  );
}

export function LeakRow({ leak }: { leak: LeakView }): ReactNode {
  const href = `/leaks/${leak.id}`;
  return (
    <AttentionRow
      title={leak.key_name}
      href={href}
      keyId={leak.key_id}
      badge={<LeakBadge leak={leak} />}
      action={step(href, "Open incident", "primary")}
    >
      Caught <RelativeTime value={leak.detected_at} />: {SOURCE_LABELS[leak.source]}
      {leak.title && ` · ${leak.title}`}.{" "}
      {leak.key_status === "revoked" ? "The key is revoked." : "The key is not revoked yet."}
    </AttentionRow>
  );
}

export function TroubleRow({ trouble: { title, detail, severity } }: { trouble: Trouble }): ReactNode {
  return (
    <AttentionRow
      title={title}
      badge={
        severity === "critical" && (
          <Badge dot tone="danger">
            Urgent
          </Badge>
        )
      }
      action={step("/billing", "Open billing")}
    >
      {detail}
    </AttentionRow>
  );
}

export function ExpiryRow({ actor, apiKey }: { actor: Actor; apiKey: ExpiringKey }): ReactNode {
  const href = `/keys/${apiKey.id}`;
  const mayMend = can(actor, "keys.rotate") && !apiKey.is_replaced;
  return (
    <AttentionRow
      title={apiKey.name}
      href={href}
      keyId={apiKey.id}
      action={
        mayMend ? (
          <>
            {step(`${href}?do=rotate`, "Rotate key")}
            {step(`${href}?do=edit`, "Move expiry")}
          </>
        ) : apiKey.is_replaced && can(actor, "keys.revoke") ? (
          step(`${href}#rotation`, "Finish rotation")
        ) : (
          step(href, "Open key")
        )
      }
    >
      {apiKey.has_expired ? "Expired" : "Expires"} <RelativeTime value={apiKey.expires_at} />.{" "}
      {apiKey.is_replaced
        ? "Move its traffic to its replacement before then."
        : `Its requests ${apiKey.has_expired ? "are refused" : "will then be refused"}.`}
    </AttentionRow>
  );
}

export function AbandonedRow({ apiKey }: { apiKey: AbandonedKey }): ReactNode {
  const href = `/keys/${apiKey.id}`;
  return (
    <AttentionRow title={apiKey.name} href={href} keyId={apiKey.id} action={step(href, "Open key")}>
      Stops working <RelativeTime value={apiKey.grace_ends_at} />. It was rotated, but its replacement does
      not work. Cancel the rotation to keep it.
    </AttentionRow>
  );
}
