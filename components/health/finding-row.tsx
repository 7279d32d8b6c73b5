import type { ReactNode } from "react";
import type { Actor } from "@/lib/base/access/actor";
import type { FindingKind } from "@/lib/features/key-health/findings";
import { canRemedy, type KeyProblem } from "@/lib/features/key-health/read-key-health";
import { AttentionRow } from "./attention-row";
import { RemedyButton } from "./remedy-button";

export const FINDING_LABELS: Record<FindingKind, string> = {
  in_query: "Sent in a query string",
  creator_left: "Created by someone who has left",
  unused: "Unused for 90 days",
  old: "Older than a year",
  unused_scopes: "Holds scopes it does not use",
  no_allowlist: "Could have an allow-list",
};

const FOR_AN_OWNER = <span className="text-muted text-xs">An owner can fix this</span>;

interface FindingRowProps {
  actor: Actor;
  finding: KeyProblem;
  /** The key goes without saying there, so the finding is the title. */
  onKeyPage?: boolean;
}

export function FindingRow({ actor, finding, onKeyPage }: FindingRowProps): ReactNode {
  const {
    kind,
    key: { id, name },
    detail,
  } = finding;
  return (
    <AttentionRow
      {...(onKeyPage ? { title: FINDING_LABELS[kind] } : { title: name, href: `/keys/${id}`, keyId: id })}
      action={
        canRemedy(actor, finding) ? (
          <RemedyButton workspaceId={actor.workspaceId} finding={finding} />
        ) : (
          FOR_AN_OWNER
        )
      }
    >
      {detail}
    </AttentionRow>
  );
}
