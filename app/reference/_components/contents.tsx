import type { ReactNode } from "react";
import type { Endpoint } from "@/components/api/endpoints";
import { CONTENTS_LINK, FoldingContents } from "@/components/folding-contents";

export function Contents({
  endpoints,
  withErrors,
}: {
  endpoints: Endpoint[];
  withErrors: boolean;
}): ReactNode {
  const groups = [...new Set(endpoints.flatMap(({ tags }) => tags))];
  return (
    <FoldingContents>
      {withErrors && (
        <a href="#errors" className={CONTENTS_LINK}>
          Errors
        </a>
      )}
      {groups.map((group) => (
        <div key={group}>
          <p className="px-2 pb-1 font-semibold">{group}</p>
          {endpoints
            .filter(({ tags }) => tags.includes(group))
            .map(({ operationId, summary, method }) => (
              <a key={operationId} href={`#${operationId}`} className={CONTENTS_LINK}>
                {summary} <span className="shrink-0 font-mono text-[10px]">{method}</span>
              </a>
            ))}
        </div>
      ))}
    </FoldingContents>
  );
}
