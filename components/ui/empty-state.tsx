import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

interface EmptyStateProps {
  icon?: LucideIcon;
  title: string;
  /** Set when the state is the whole page, whose heading the title then is. */
  wholePage?: boolean;
  action?: ReactNode;
  /** The page of the manual that explains this feature, such as `keys`. */
  docs?: string;
  /** Teaches the next step. */
  children?: ReactNode;
}

export function EmptyState({
  icon: Icon,
  title,
  wholePage,
  action,
  docs,
  children,
}: EmptyStateProps): ReactNode {
  return (
    <div className="mx-auto flex max-w-md flex-col items-center px-4 py-12 text-center">
      {Icon && (
        <span className="bg-canvas text-muted mb-4 grid size-10 place-items-center rounded-lg border">
          <Icon className="size-5" strokeWidth={1.75} />
        </span>
      )}
      {wholePage ? (
        <h1 className="text-xl font-semibold tracking-tight">{title}</h1>
      ) : (
        <p className="max-w-full font-medium">{title}</p>
      )}
      {children && <div className="text-dense text-muted mt-1 max-w-full text-pretty">{children}</div>}
      {action && <div className="mt-5 flex flex-wrap justify-center gap-2">{action}</div>}
      {docs && (
        <a href={`/docs/${docs}`} className="link text-dense mt-3 underline">
          Read the docs
        </a>
      )}
    </div>
  );
}
