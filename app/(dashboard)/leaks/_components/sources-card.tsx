import type { ReactNode } from "react";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import type { Tone } from "@/components/ui/tones";
import type { SourceName } from "@/lib/base/config/leaks";
import { SOURCE_LABELS } from "@/lib/features/leaks/incidents/source-labels";
import type { SourceState, SourceStatus } from "@/lib/features/leaks/scanning/source-status";

const STATES: Record<SourceState, { tone: Tone; label: string }> = {
  ok: { tone: "success", label: "OK" },
  behind: { tone: "warning", label: "Behind" },
  partial: { tone: "warning", label: "Partial" },
  failing: { tone: "danger", label: "Failing" },
  not_configured: { tone: "neutral", label: "Not configured" },
};

const COVERAGE: Record<SourceName, string> = {
  github: "Code, commit messages and issues, as far as GitHub's search finds them",
  gists: "Public gists",
  gitlab: "Pushes to public projects, and public snippets",
  npm: "Every new version",
  pypi: "Every new file",
  rubygems: "Every new version",
  pastebin: "Public pastes, checked every minute",
};

function SourceRow({ source, status, reason, last_success_at }: SourceStatus): ReactNode {
  const { tone, label } = STATES[status];
  return (
    <li className="text-dense grid grid-cols-[minmax(0,1fr)_auto] items-start gap-x-4 gap-y-0.5 px-4 py-2.5 md:grid-cols-[7rem_8rem_minmax(0,1fr)_auto]">
      <span className="font-medium">{SOURCE_LABELS[source]}</span>
      <span className="flex">
        <Badge dot tone={tone}>
          {label}
        </Badge>
      </span>
      <span className="text-muted max-md:col-span-full">{reason ?? COVERAGE[source]}</span>
      {(last_success_at || status !== "not_configured") && (
        <span className="text-muted max-md:col-span-full">
          Last success: {last_success_at ? <RelativeTime value={last_success_at} /> : "never"}
        </span>
      )}
    </li>
  );
}

export function SourcesCard({ sources }: { sources: SourceStatus[] }): ReactNode {
  return (
    <Card
      flush
      id="sources"
      title="Sources"
      description="Searched every 15 minutes. Whoever runs this server chooses them, for every workspace alike."
      footer={
        <p>
          Anyone who finds a key elsewhere can{" "}
          <a href="/report-leak" className="link underline">
            report it
          </a>
          . To catch a key before it is published, run <code className="font-mono">hypedata scan</code> in a
          pre-commit hook.
        </p>
      }
    >
      <ul aria-label="Sources" className="divide-y">
        {sources.map((source) => (
          <SourceRow key={source.source} {...source} />
        ))}
      </ul>
    </Card>
  );
}
