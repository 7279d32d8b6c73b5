import type { ReactNode } from "react";
import { formatCount, formatCredits } from "@/components/format";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { MonoId } from "@/components/ui/code";
import { Description, DescriptionList } from "@/components/ui/description-list";
import type { KeyView } from "@/lib/features/keys/key-view";
import { isShared } from "../../_components/key-steps";
import { describeRateWindow } from "../../_components/rate-windows";

const MAX_SHOWN_ENTRIES = 5;

function Unset({ children }: { children: string }): ReactNode {
  return <span className="text-muted">{children}</span>;
}

function List({ entries, whenEmpty }: { entries: string[]; whenEmpty: string }): ReactNode {
  if (entries.length === 0) return <Unset>{whenEmpty}</Unset>;
  const lines = (some: string[]): ReactNode => (
    <p className="font-mono text-xs leading-5 wrap-anywhere whitespace-pre-line">{some.join("\n")}</p>
  );
  const more = entries.slice(MAX_SHOWN_ENTRIES);
  return (
    <>
      {lines(entries.slice(0, MAX_SHOWN_ENTRIES))}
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
    budget,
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
          <List entries={apiKey.ip_allowlist} whenEmpty="Anywhere" />
        </Description>
        <Description term="Domains">
          <List entries={apiKey.allowed_domains ?? []} whenEmpty="Any" />
        </Description>
        <Description term="Budget">
          {budget ? `${formatCredits(budget.credits)} a ${budget.period}` : <Unset>None of its own</Unset>}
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
          {rate && isShared(apiKey) && <p className="text-muted text-xs">Shared by the old and new keys</p>}
        </Description>
        {apiKey.max_request_cost !== null && (
          <Description term="Per request">At most {formatCredits(apiKey.max_request_cost)}</Description>
        )}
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
        {apiKey.metadata && (
          <Description term="Metadata">
            <List
              entries={Object.entries(apiKey.metadata).map(([name, value]) => `${name}: ${value}`)}
              whenEmpty="None"
            />
          </Description>
        )}
      </DescriptionList>
    </Card>
  );
}
