import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/empty-state";

export default function NotFoundInWorkspace(): ReactNode {
  return (
    <EmptyState
      wholePage
      icon={SearchX}
      title="Not found in this workspace"
      action={
        <>
          <ButtonLink href="/" variant="primary">
            Go to Overview
          </ButtonLink>
          <ButtonLink href="/workspaces">Switch workspace</ButtonLink>
        </>
      }
    >
      It may belong to another of your workspaces or have been removed, or the link may be incomplete.
    </EmptyState>
  );
}
