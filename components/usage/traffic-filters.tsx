import type { ReactNode } from "react";
import type { FilterChoices } from "@/lib/features/usage/filter-choices";
import { FilterSelect } from "../filters/filters";
import { OUTCOME_OPTIONS } from "./outcomes";

export function TrafficFilters({ choices }: { choices: FilterChoices }): ReactNode {
  return (
    <>
      <FilterSelect name="key_id" label="Key" all="All keys" options={choices.keys} />
      <FilterSelect name="project_id" label="Project" all="All projects" options={choices.projects} />
      <FilterSelect name="endpoint" label="Endpoint" all="All endpoints" options={choices.endpoints} />
      <FilterSelect name="outcome" label="Outcome" all="Any outcome" options={OUTCOME_OPTIONS} />
      <FilterSelect name="domain" label="Domain" all="All domains" options={choices.domains} />
      {choices.tags.length > 0 && (
        <FilterSelect name="tag" label="Tag" all="All tags" options={choices.tags} />
      )}
    </>
  );
}
