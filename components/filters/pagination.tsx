"use client";

import { ChevronRight, ChevronsLeft } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink } from "../ui/button";
import { useUrlFilters } from "./use-url-filters";

/** Pages a list, newest first unless it is `sorted`, through the URL's `cursor`. Goes under the list's card. */
export function Pagination({
  nextCursor,
  sorted,
}: {
  nextCursor: string | null;
  sorted?: boolean;
}): ReactNode {
  const { params, hrefWith } = useUrlFilters();
  if (!nextCursor && !params.has("cursor")) return null;
  return (
    <nav aria-label="Pages" className="flex justify-end gap-2">
      {params.has("cursor") && (
        <ButtonLink href={hrefWith({})}>
          <ChevronsLeft />
          {sorted ? "First" : "Newest"}
        </ButtonLink>
      )}
      {nextCursor && (
        <ButtonLink href={hrefWith({ cursor: nextCursor })}>
          {sorted ? "Next" : "Older"}
          <ChevronRight />
        </ButtonLink>
      )}
    </nav>
  );
}
