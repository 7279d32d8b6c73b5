import type { ReactNode } from "react";
import { ButtonAnchor, ButtonLink } from "@/components/ui/button";
import { hrefOf, type Query } from "@/components/usage/links";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import type { Mode } from "@/lib/base/input/fields";

interface ModeLinkProps {
  path: string;
  query: Query;
  mode: Mode;
  children: ReactNode;
}

/** Opens a page in `mode`. Switching needs a full load, so only a link that has to switch makes one. */
export async function ModeLink({ path, query, mode, children }: ModeLinkProps): Promise<ReactNode> {
  const member = await requireMember();
  return member.mode === mode ? (
    <ButtonLink href={hrefOf(path, query)} prefetch={false}>
      {children}
    </ButtonLink>
  ) : (
    <ButtonAnchor href={hrefOf(path, { ...query, workspace: member.workspace.id, mode })}>
      {children}
    </ButtonAnchor>
  );
}
