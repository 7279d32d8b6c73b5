import Link from "next/link";
import type { ReactNode } from "react";
import { BudgetStatus } from "@/components/budgets/budget-status";
import { Card } from "@/components/ui/card";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { ProjectView } from "@/lib/features/workspaces/projects";
import { hasEnded, isShared } from "../../_components/key-steps";

/** The budgets that can stop this key: its own, and its project's. */
export function KeyBudgets({ apiKey, project }: { apiKey: KeyView; project?: ProjectView }): ReactNode {
  if (apiKey.mode === "test" || hasEnded(apiKey) || !(apiKey.budget ?? project?.budget)) return null;
  return (
    <Card title="Budget">
      <div className="space-y-4">
        {apiKey.budget && (
          <div className="space-y-1">
            {isShared(apiKey) && <p className="text-muted text-xs">Shared by the old and new keys</p>}
            <BudgetStatus budget={apiKey.budget} label="the key's budget" />
          </div>
        )}
        {project?.budget && (
          <div className="space-y-1">
            <p className="text-muted text-xs wrap-anywhere">
              Shared by every key in{" "}
              <Link href="/settings/projects" prefetch={false} className="link underline">
                {project.name}
              </Link>
            </p>
            <BudgetStatus budget={project.budget} label="the project's budget" />
          </div>
        )}
      </div>
    </Card>
  );
}
