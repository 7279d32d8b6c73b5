"use client";

import { createContext, use, useState, type ReactNode } from "react";
import { formatCount, formatNumber } from "@/components/format";
import { Button } from "@/components/ui/button";
import { useHydrated } from "@/components/ui/use-hydrated";
import { BulkDialog, type SelectableKey } from "./bulk-dialog";

const SelectionContext = createContext<{ ids: string[]; select: (ids: string[]) => void }>({
  ids: [],
  select: () => undefined,
});

export function SelectKey({ id, name }: { id: string; name: string }): ReactNode {
  const { ids, select } = use(SelectionContext);
  return (
    // Above the link that covers the row, with room around it for a near miss.
    <label className="relative z-[1] -m-2 flex cursor-pointer p-2">
      <input
        type="checkbox"
        aria-label={`Select ${name}`}
        className="accent-primary size-4"
        disabled={!useHydrated()}
        checked={ids.includes(id)}
        onChange={({ target }) => select(target.checked ? [...ids, id] : ids.filter((other) => other !== id))}
      />
    </label>
  );
}

interface KeySelectionProps {
  workspaceId: string;
  /** The keys on the page that this person may change. */
  keys: SelectableKey[];
  mayRevoke: boolean;
  children: ReactNode;
}

/** Holds which rows are ticked, and offers what can be done to them. A key that leaves the page leaves the selection. */
export function KeySelection({ workspaceId, keys, mayRevoke, children }: KeySelectionProps): ReactNode {
  const [ids, select] = useState<string[]>([]);
  const chosen = keys.filter(({ id }) => ids.includes(id));
  if (chosen.length < ids.length) select(chosen.map(({ id }) => id));
  const dialog = { workspaceId, keys: chosen, onDone: () => select([]) };
  return (
    <SelectionContext value={{ ids, select }}>
      {children}
      {chosen.length > 0 && (
        <div
          role="group"
          aria-label="Selected keys"
          className="bg-surface shadow-raised text-dense sticky bottom-4 z-10 flex flex-wrap items-center gap-2 rounded-lg border px-3 py-2"
        >
          <span role="status" className="font-medium">
            {formatCount(chosen.length, "key")} selected
          </span>
          {chosen.length < keys.length && (
            <Button variant="ghost" onClick={() => select(keys.map(({ id }) => id))}>
              Select all {formatNumber(keys.length)} on this page
            </Button>
          )}
          <Button variant="ghost" className="mr-auto" onClick={() => select([])}>
            Clear selection
          </Button>
          {chosen.some(({ disabled }) => disabled) && <BulkDialog action="enable" {...dialog} />}
          {chosen.some(({ disabled }) => !disabled) && <BulkDialog action="disable" {...dialog} />}
          {mayRevoke && <BulkDialog action="revoke" {...dialog} />}
        </div>
      )}
    </SelectionContext>
  );
}
