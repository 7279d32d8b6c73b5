import type { ReactNode } from "react";
import { ClearFilters, FilterBar, FilterSearch, FilterSelect } from "@/components/filters/filters";
import { FoldingFilterBar } from "@/components/filters/folding-filter-bar";
import type { Option } from "@/components/ui/segments";
import { SELECTS, SORTS, STATUSES, VIEWS } from "./list-query";

export function KeyFilterBar({ projects, creators }: { projects: Option[]; creators: Option[] }): ReactNode {
  return (
    <div className="space-y-2">
      <FilterBar>
        <FilterSearch name="q" label="Search keys" placeholder="Search, or paste a whole key" />
        <FilterSelect name="sort" label="Order" options={SORTS} />
      </FilterBar>
      <FoldingFilterBar names={SELECTS}>
        <FilterSelect name="status" label="Status" all="Not revoked" options={STATUSES} />
        <FilterSelect name="show" label="Show" all="All keys" options={VIEWS} />
        <FilterSelect name="project_id" label="Project" all="All projects" options={projects} />
        <FilterSelect name="created_by" label="Created by" all="By anyone" options={creators} />
        <ClearFilters names={["q", ...SELECTS]} />
      </FoldingFilterBar>
    </div>
  );
}
