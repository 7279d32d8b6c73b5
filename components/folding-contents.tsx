"use client";

import { ChevronDown } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Button } from "./ui/button";
import { cn } from "./ui/cn";

export const CONTENTS_LINK =
  "text-muted hover:bg-subtle hover:text-ink aria-[current]:bg-subtle aria-[current]:text-ink flex items-baseline justify-between gap-2 rounded px-2 py-1 -outline-offset-2";

/** A table of contents, folded behind a button on narrow screens. */
export function FoldingContents({ children }: { children: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button aria-expanded={open} className="justify-between lg:hidden" onClick={() => setOpen(!open)}>
        Contents <ChevronDown className={cn(open && "rotate-180")} />
      </Button>
      <nav
        aria-label="Contents"
        className={cn("text-dense space-y-4 overflow-y-auto lg:block", !open && "hidden")}
      >
        {children}
      </nav>
    </>
  );
}
