import type { ReactNode } from "react";
import type { AuditEntryView } from "@/lib/features/audit/audit-view";

function asText(value: unknown): string {
  if (value === null || (Array.isArray(value) && value.length === 0)) return "none";
  if (Array.isArray(value)) return value.map(asText).join(", ");
  return typeof value === "string" ? value : JSON.stringify(value);
}

function Value({ value, className }: { value: unknown; className: string }): ReactNode {
  return (
    <td className="py-1.5 pr-3 font-mono wrap-anywhere">
      {value !== undefined && (
        <span className={`rounded box-decoration-clone px-1 py-px ${className}`}>{asText(value)}</span>
      )}
    </td>
  );
}

export function Changes({ before, after }: Pick<AuditEntryView, "before" | "after">): ReactNode {
  const fields = Object.keys({ ...before, ...after }).sort();
  if (fields.length === 0) return null;
  return (
    <table aria-label="Changes" className="w-full table-fixed self-start text-left text-xs">
      <thead>
        <tr className="text-muted border-b *:pb-1.5 *:font-medium">
          <th scope="col" className="w-28 md:w-40">
            Field
          </th>
          {before && <th scope="col">Before</th>}
          {after && <th scope="col">After</th>}
        </tr>
      </thead>
      <tbody className="divide-y align-top">
        {fields.map((field) => (
          <tr key={field}>
            <th scope="row" className="py-1.5 pr-3 font-mono font-normal wrap-anywhere">
              {field}
            </th>
            {before && <Value value={before[field]} className="bg-danger-soft text-danger" />}
            {after && <Value value={after[field]} className="bg-success-soft text-success" />}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
