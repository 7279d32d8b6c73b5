import { ShieldCheck, ShieldQuestionMark } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { cn } from "@/components/ui/cn";
import { SOURCE_LABELS } from "@/lib/features/leaks/incidents/source-labels";
import type { SourceState, SourceStatus } from "@/lib/features/leaks/scanning/source-status";

const LIST = new Intl.ListFormat("en-GB");

function describe(sources: SourceStatus[]): { text: string; blind: boolean } {
  const named = (...states: SourceState[]): string =>
    LIST.format(
      sources.filter(({ status }) => states.includes(status)).map(({ source }) => SOURCE_LABELS[source]),
    );
  const [troubled, partial, searched] = [
    named("failing", "behind"),
    named("partial"),
    named("ok", "partial"),
  ];
  if (troubled)
    return {
      blind: true,
      text: `The search of ${troubled} is delayed, so a leaked key may not have been found yet.`,
    };
  if (!searched)
    return {
      blind: true,
      text: "No public source is being searched, so we cannot tell whether a key has leaked.",
    };
  const gaps = partial && ` Part of ${partial} could not be read.`;
  return { blind: false, text: `Watching ${searched} for leaked keys.${gaps}` };
}

/** An empty list of leaks means only as much as the search behind it. */
export function LeakCoverage({ sources }: { sources: SourceStatus[] }): ReactNode {
  const { text, blind } = describe(sources);
  const Icon = blind ? ShieldQuestionMark : ShieldCheck;
  return (
    <>
      <p className={cn("flex min-w-0 flex-1 basis-64 gap-2", blind && "text-warning")}>
        <Icon className="mt-0.5 size-4 shrink-0" />
        {text}
      </p>
      <Link href="/leaks" prefetch={false} className="link">
        See sources
      </Link>
    </>
  );
}
