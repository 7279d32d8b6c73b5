import type { ReactNode } from "react";
import { AbsoluteTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Code } from "@/components/ui/code";
import { Description, DescriptionList } from "@/components/ui/description-list";
import type { SightingView } from "@/lib/features/leaks/incidents/leak-view";
import { MAX_SIGHTINGS } from "@/lib/features/leaks/incidents/sighting";
import { SOURCE_LABELS } from "@/lib/features/leaks/incidents/source-labels";

const FOUND_BY = { scan: "Our scan", partner_alert: "Signed alert", report: "Link not checked" };

/** Shows the whole address, since a stranger may have chosen it. */
function OutsideLink({ url }: { url: string }): ReactNode {
  return (
    <a href={url} target="_blank" rel="noopener noreferrer nofollow" className="link wrap-anywhere">
      {url}
    </a>
  );
}

function Sighting({ sighting }: { sighting: SightingView }): ReactNode {
  const { source, found_by, title, source_url, diff_url, path, line, context, published_at, detected_at } =
    sighting;
  return (
    <li className="space-y-3 p-4">
      <div className="flex flex-wrap items-center gap-2">
        <h3 className="min-w-0 font-medium wrap-anywhere">
          {SOURCE_LABELS[source]}
          {title && <span className="text-muted font-normal"> · {title}</span>}
        </h3>
        {(found_by !== "report" || source_url) && <Badge>{FOUND_BY[found_by]}</Badge>}
      </div>
      {context && (
        <div className="bg-canvas overflow-clip rounded-lg border font-mono text-xs leading-5">
          <p className="flex gap-3 px-3 py-2">
            {line && <span className="text-muted select-none">{line}</span>}
            <code className="min-w-0 wrap-anywhere">{context}</code>
          </p>
        </div>
      )}
      <DescriptionList>
        {source_url && (
          <Description term="Link">
            <OutsideLink url={source_url} />
          </Description>
        )}
        {diff_url && (
          <Description term="Diff">
            <OutsideLink url={diff_url} />
          </Description>
        )}
        {path && (
          <Description term="File">
            <Code>{path}</Code>
            {line && `, line ${line}`}
          </Description>
        )}
        {published_at && (
          <Description term="Published">
            <AbsoluteTime value={published_at} />
          </Description>
        )}
        <Description term="Caught">
          <AbsoluteTime value={detected_at} />
        </Description>
      </DescriptionList>
    </li>
  );
}

export function Sightings({ sightings }: { sightings: SightingView[] }): ReactNode {
  return (
    <Card
      flush
      title={
        sightings.length > 1
          ? `Where it was published (${sightings.length} places)`
          : "Where it was published"
      }
      footer={sightings.length >= MAX_SIGHTINGS && `Only the first ${MAX_SIGHTINGS} places are kept.`}
    >
      <ul aria-label="Sightings" className="divide-y">
        {sightings.map((sighting, index) => (
          <Sighting key={index} sighting={sighting} />
        ))}
      </ul>
    </Card>
  );
}
