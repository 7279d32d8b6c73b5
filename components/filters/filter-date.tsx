"use client";

import { useState, type ReactNode } from "react";
import { Input } from "../forms/inputs";
import { useHydrated } from "../ui/use-hydrated";
import { useUrlFilters } from "./use-url-filters";

interface FilterDateProps {
  name: string;
  label: string;
  /** Adds a time of day, which may be left empty for the whole day. */
  withTime?: boolean;
}

/** Keeps `2030-01-31`, or `2030-01-31T09:30`, in the URL. */
export function FilterDate({ name, label, withTime }: FilterDateProps): ReactNode {
  const { params, set } = useUrlFilters();
  const [draft, setDraft] = useState<string | null>(null);
  const readOnly = !useHydrated();
  const [date = "", time = ""] = (draft ?? params.get(name) ?? "").split("T");

  function change(newDate: string, newTime: string): void {
    const value = newTime ? `${newDate}T${newTime}` : newDate;
    setDraft(value);
    // A year being typed passes through 0002, 0020 and 0202.
    if (!newDate.startsWith("0")) set({ [name]: newDate && value });
  }

  return (
    <div
      onBlur={({ currentTarget, relatedTarget }) => currentTarget.contains(relatedTarget) || setDraft(null)}
      className="flex gap-1 max-sm:min-w-0 max-sm:flex-1 max-sm:basis-2/5 max-sm:flex-col"
    >
      <label className="text-dense text-muted flex items-center gap-2 max-sm:flex-col max-sm:items-stretch max-sm:gap-0.5">
        {label}
        <Input
          type="date"
          max="9999-12-31"
          className="sm:w-auto"
          readOnly={readOnly}
          value={date}
          onChange={({ target }) => change(target.value, time)}
        />
      </label>
      {withTime && (
        <Input
          type="time"
          aria-label={`${label} time`}
          className="sm:w-auto"
          readOnly={readOnly}
          value={time}
          onChange={({ target }) => change(date, target.value)}
        />
      )}
    </div>
  );
}
