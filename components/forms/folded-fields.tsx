"use client";

import { ChevronRight } from "lucide-react";
import { useEffect, useRef, type ReactNode } from "react";
import { useFormMessages } from "./form";

interface FoldedFieldsProps {
  title: string;
  /** Says what applies when they are left alone. */
  summary?: string;
  startOpen?: boolean;
  children: ReactNode;
}

/** Fields that most people leave alone. They are submitted even while folded, and unfold when one has a problem. */
export function FoldedFields({ title, summary, startOpen, children }: FoldedFieldsProps): ReactNode {
  const details = useRef<HTMLDetailsElement>(null);
  const messages = useFormMessages();
  // This runs before the form's own effect, which then moves the focus to the field.
  useEffect(() => {
    if (details.current?.querySelector("[data-invalid]")) details.current.open = true;
  }, [messages]);
  return (
    <details ref={details} open={startOpen} className="group/fold border-t pt-3">
      <summary className="text-dense flex cursor-pointer list-none flex-wrap items-center gap-x-1.5 rounded font-medium">
        <ChevronRight className="text-muted size-4 transition-transform group-open/fold:rotate-90" />
        {title}
        {summary && <span className="text-muted ml-1 font-normal group-open/fold:hidden">{summary}</span>}
      </summary>
      <div className="space-y-4 pt-3">{children}</div>
    </details>
  );
}
