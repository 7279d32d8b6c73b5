import type { ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import type { Problem } from "@/lib/features/operator/health/find-problems";

export function Problems({ problems, action }: { problems: Problem[]; action?: ReactNode }): ReactNode {
  if (problems.length === 0) return <Callout tone="success" title="No problems found" action={action} />;
  return problems.map(({ id, title, advice }) => (
    <Callout key={id} tone="warning" title={title} action={action}>
      <span className="wrap-anywhere">{advice}</span>
    </Callout>
  ));
}
