import Link from "next/link";
import type { ReactNode } from "react";
import { cn } from "./cn";
import { CopyButton } from "./copy-button";

export function Code({ children }: { children: ReactNode }): ReactNode {
  return (
    <code
      translate="no"
      className="bg-subtle text-ink rounded px-1 py-px font-mono text-[0.92em] wrap-anywhere"
    >
      {children}
    </code>
  );
}

export function MonoId({
  id,
  href,
  className,
}: {
  id: string;
  href?: string;
  className?: string;
}): ReactNode {
  return (
    <span
      translate="no"
      className={cn("-my-0.5 inline-flex max-w-full items-center gap-0.5 font-mono text-xs", className)}
    >
      {href ? (
        <Link href={href} prefetch={false} className="link truncate">
          {id}
        </Link>
      ) : (
        <span className="truncate">{id}</span>
      )}
      <CopyButton value={id} label={`Copy ${id}`} />
    </span>
  );
}

export function CodeBlock({
  label,
  code,
  className,
}: {
  label: string;
  code: string;
  className?: string;
}): ReactNode {
  return (
    <div className={cn("bg-canvas min-w-0 overflow-clip rounded-lg border text-left", className)}>
      <div className="text-muted flex h-8 items-center justify-between border-b pr-1 pl-3 text-xs">
        {label}
        <CopyButton value={code} label={`Copy ${label}`} />
      </div>
      <pre
        translate="no"
        role="group"
        aria-label={label}
        tabIndex={0}
        className="text-ink max-h-96 overflow-auto p-3 font-mono text-xs leading-5 -outline-offset-2"
      >
        {code}
      </pre>
    </div>
  );
}
