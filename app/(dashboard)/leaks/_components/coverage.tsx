import { ShieldCheck, ShieldQuestionMark } from "lucide-react";
import type { ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { EmptyState } from "@/components/ui/empty-state";
import { SOURCE_LABELS } from "@/lib/features/leaks/incidents/source-labels";
import type { SourceStatus } from "@/lib/features/leaks/scanning/source-status";

const LIST = new Intl.ListFormat("en-GB");

function coverageOf(sources: SourceStatus[]): { searched: SourceStatus[]; troubled: SourceStatus[] } {
  const searched = sources.filter(({ status }) => status !== "not_configured");
  // What a partial source has missed is past mending, so it is noted beside the list and raises no alarm.
  return { searched, troubled: searched.filter(({ status }) => status === "failing" || status === "behind") };
}

function names(sources: SourceStatus[]): string {
  return LIST.format(sources.map(({ source }) => SOURCE_LABELS[source]));
}

/** Says when the list below it cannot be taken as complete. */
export function CoverageWarning({ sources }: { sources: SourceStatus[] }): ReactNode {
  const { searched, troubled } = coverageOf(sources);
  if (searched.length === 0) {
    return (
      <Callout tone="warning" title="No source is being searched">
        Searching public code and packages is switched off for this service, so a leak shows here only if
        someone reports it.
      </Callout>
    );
  }
  if (troubled.length === 0) return null;
  return (
    <Callout
      tone={troubled.some(({ status }) => status === "failing") ? "danger" : "warning"}
      title={`${names(troubled)} ${troubled.length === 1 ? "has" : "have"} not been searched in full`}
    >
      A key published there may not be listed here yet. See Sources below for more.
    </Callout>
  );
}

/** An empty list is good news only when every source that is switched on is working. */
export function NothingListed({ sources }: { sources: SourceStatus[] }): ReactNode {
  const { searched, troubled } = coverageOf(sources);
  const promise = "When one of your live keys turns up, it is listed here and the owners are alerted.";
  if (searched.length === 0 || troubled.length > 0) {
    return (
      <EmptyState icon={ShieldQuestionMark} title="We cannot tell whether a key has leaked" docs="leaks">
        None is on record, but the search is {searched.length === 0 ? "off" : "incomplete"}. {promise}
      </EmptyState>
    );
  }
  const partial = searched.filter(({ status }) => status === "partial");
  if (partial.length > 0) {
    return (
      <EmptyState icon={ShieldQuestionMark} title="None found in what could be read" docs="leaks">
        Some of what was published on {names(partial)} could not be read. {promise}
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={ShieldCheck} title="No leaks found" docs="leaks">
      We are watching {names(searched)}. {promise}
    </EmptyState>
  );
}
