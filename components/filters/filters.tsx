"use client";

import { LoaderCircle, Search, X } from "lucide-react";
import { useEffect, useEffectEvent, useState, type ReactNode } from "react";
import { Input, Select } from "../forms/inputs";
import { Button } from "../ui/button";
import { Segments, type Option } from "../ui/segments";
import { useHydrated } from "../ui/use-hydrated";
import { useUrlFilters } from "./use-url-filters";
import { withoutSecrets } from "./without-secrets";

const TYPING_PAUSE_MS = 250;
const MAX_SEARCH_LENGTH = 200;

interface FilterProps {
  /** The parameter in the URL. */
  name: string;
  label: string;
}

export function FilterBar({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex flex-wrap items-center gap-2 max-sm:items-end">{children}</div>;
}

/** `all` names the choice of no filter, such as "Any status". Without it, the first option is the default. */
export function FilterSelect({
  name,
  label,
  all,
  options,
}: FilterProps & { all?: string; options: readonly Option[] }): ReactNode {
  const { params, set } = useUrlFilters();
  const choices = all ? [{ value: "", label: all }, ...options] : options;
  const value = params.get(name) ?? choices[0]?.value ?? "";
  const known = choices.some((choice) => choice.value === value);
  return (
    <Select
      aria-label={label}
      value={value}
      disabled={!useHydrated()}
      options={known ? choices : [...choices, { value, label: value }]}
      onChange={(event) => set({ [name]: event.target.value })}
      className="[&>select]:bg-surface! [&>select]:text-ink! max-sm:flex-1 max-sm:basis-32 sm:max-w-48"
    />
  );
}

interface FilterSegmentsProps extends FilterProps {
  options: readonly Option[];
  defaultValue: string;
  /** Other parameters that a choice here makes void. */
  clears?: string[];
}

export function FilterSegments({
  name,
  label,
  options,
  defaultValue,
  clears = [],
}: FilterSegmentsProps): ReactNode {
  const { params, set } = useUrlFilters();
  return (
    <Segments
      label={label}
      options={options}
      value={params.get(name) ?? defaultValue}
      onChange={(value) => set({ ...cleared(clears), [name]: value })}
    />
  );
}

/** Searches as one types. A pasted key is searched for by its id. */
export function FilterSearch({
  name,
  label,
  placeholder,
}: FilterProps & { placeholder?: string }): ReactNode {
  const { params, pending, set } = useUrlFilters();
  const inUrl = params.get(name) ?? "";
  const [draft, setDraft] = useState<string | null>(null);
  const search = (text: string): void => {
    const query = withoutSecrets(text).slice(0, MAX_SEARCH_LENGTH);
    if (query !== inUrl) set({ [name]: query });
  };
  const searchAfterPause = useEffectEvent(search);
  useEffect(() => {
    if (draft === null) return;
    const timer = setTimeout(() => searchAfterPause(draft), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  const Icon = pending ? LoaderCircle : Search;
  return (
    <div className="relative min-w-0 flex-1 basis-full sm:max-w-80 sm:basis-56">
      <Icon
        className={`text-muted pointer-events-none absolute top-2 left-2.5 size-4 ${pending ? "animate-spin" : ""}`}
      />
      <Input
        type="search"
        aria-label={label}
        placeholder={placeholder ?? label}
        spellCheck={false}
        className="pl-8"
        readOnly={!useHydrated()}
        value={draft ?? inUrl}
        onChange={(event) => setDraft(event.target.value)}
        onBlur={() => {
          if (draft !== null) search(draft);
          setDraft(null);
        }}
      />
    </div>
  );
}

/** Appears once any of the filters `names` is set. */
export function ClearFilters({ names }: { names: string[] }): ReactNode {
  const { params, set } = useUrlFilters();
  if (!names.some((name) => params.get(name))) return null;
  return (
    <Button variant="ghost" onClick={() => set(cleared(names))}>
      <X />
      Clear filters
    </Button>
  );
}

function cleared(names: string[]): Record<string, null> {
  return Object.fromEntries(names.map((name) => [name, null]));
}
