import type { ReactNode } from "react";
import { formatCount, formatCredits } from "@/components/format";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { MonoId } from "@/components/ui/code";
import { Description, DescriptionList } from "@/components/ui/description-list";
import type { KeyView } from "@/lib/features/keys/key-view";
import { describeRateWindow } from "../../_components/rate-windows";

const MAX_SHOWN_NETWORKS = 5;

function Unset({ children }: { children: string }): ReactNode {
  return <span className="text-muted">{children}</span>;
}

function AllowList({ networks }: { networks: string[] }): ReactNode {
  if (networks.length === 0) return <Unset>Anywhere</Unset>;
  const lines = (some: string[]): ReactNode => (
    <p className="font-mono text-xs leading-5 whitespace-pre-line">{some.join("\n")}</p>
  );
  const more = networks.slice(MAX_SHOWN_NETWORKS);
  return (
    <>
      {lines(networks.slice(0, MAX_SHOWN_NETWORKS))}
      {more.length > 0 && (
        <details>
          <summary className="text-muted">{more.length} more</summary>
          {lines(more)}
        </details>
      )}
    </>
  );
}

export function KeyDetails({ apiKey, projectName }: { apiKey: KeyView; projectName?: string }): ReactNode {
  const {
    rate_limit: rate,
    credit_ceiling: ceiling,
    expires_at: expiresAt,
    replaces,
    replaced_by: replacedBy,
  } = apiKey;
  return (
    <Card title="Details">
      <DescriptionList>
        <Description term="Id">
          <MonoId id={apiKey.id} />
        </Description>
        <Description term="Project">{projectName ?? <Unset>Deleted</Unset>}</Description>
        <Description term="Scopes">
          <span className="flex flex-wrap gap-1">
            {apiKey.scopes.map((scope) => (
              <Badge key={scope} className="text-ink font-mono font-normal">
                {scope}
              </Badge>
            ))}
          </span>
        </Description>
        <Description term="IP allow-list">
          <AllowList networks={apiKey.ip_allowlist} />
        </Description>
        <Description term="Credit ceiling">
          {ceiling === null ? <Unset>None</Unset> : formatCredits(ceiling)}
        </Description>
        <Description term="Rate limit">
          {rate ? (
            `${formatCount(rate.limit, "request")} ${describeRateWindow(rate.window_seconds)}`
          ) : (
            <Unset>None of its own</Unset>
          )}
        </Description>
        {(expiresAt || !apiKey.grace_ends_at) && (
          <Description term="Expires">
            {expiresAt ? <AbsoluteTime value={expiresAt} /> : <Unset>Never</Unset>}
          </Description>
        )}
        {apiKey.grace_ends_at && apiKey.status !== "revoked" && (
          <Description term="Stops working">
            <AbsoluteTime value={apiKey.grace_ends_at} />
          </Description>
        )}
        <Description term="Created">
          <RelativeTime value={apiKey.created_at} />
        </Description>
        {apiKey.created_by && (
          <Description term="Created by">
            <span title={apiKey.created_by.email} className="block truncate">
              {apiKey.created_by.email}
            </span>
          </Description>
        )}
        {apiKey.created_by_key && (
          <Description term="Parent key">
            <MonoId id={apiKey.created_by_key} href={`/keys/${apiKey.created_by_key}`} />
          </Description>
        )}
        {replaces && (
          <Description term="Replaces">
            <MonoId id={replaces} href={`/keys/${replaces}`} />
          </Description>
        )}
        {replacedBy && (
          <Description term="Replaced by">
            <MonoId id={replacedBy} href={`/keys/${replacedBy}`} />
          </Description>
        )}
      </DescriptionList>
    </Card>
  );
}
