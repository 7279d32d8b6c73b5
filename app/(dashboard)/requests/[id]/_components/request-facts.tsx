import Link from "next/link";
import type { ReactNode } from "react";
import { formatCredits, formatMilliseconds } from "@/components/format";
import { AbsoluteTime } from "@/components/time/time";
import { Card } from "@/components/ui/card";
import { Code, MonoId } from "@/components/ui/code";
import { Description, DescriptionList } from "@/components/ui/description-list";
import { outcomeLabel } from "@/components/usage/outcomes";
import type { RequestView } from "@/lib/features/usage/requests/request-view";

function describeCost({ mode, metered, cost }: RequestView): string {
  if (mode === "test") return "Test keys are never charged";
  return metered ? formatCredits(cost) : "Management calls are free";
}

export function RequestFacts({ request }: { request: RequestView }): ReactNode {
  return (
    <div className="grid items-start gap-5 lg:grid-cols-2">
      <Card title="Request">
        <DescriptionList>
          <Description term="Time">
            <AbsoluteTime value={request.created_at} format="exact" />
          </Description>
          <Description term="Key">
            <Link href={`/keys/${request.key_id}`} className="link mr-2">
              {request.key_name}
            </Link>
            <MonoId id={request.key_id} />
          </Description>
          {request.target && (
            <Description term="Target">
              <Code>{request.target}</Code>
            </Description>
          )}
          {request.tag && (
            <Description term="Tag">
              <Code>{request.tag}</Code>
            </Description>
          )}
          <Description term="Scope">{request.scope}</Description>
          <Description term="Caller">{request.ip ? <MonoId id={request.ip} /> : "Unknown"}</Description>
          {request.job_id && (
            <Description term="Job">
              <MonoId id={request.job_id} href={`/jobs/${request.job_id}`} />
            </Description>
          )}
          <Description term="Trace id">
            <MonoId id={request.trace_id} />
          </Description>
        </DescriptionList>
      </Card>
      <Card title="Result">
        <DescriptionList>
          <Description term="Outcome">
            {outcomeLabel(request.outcome)} <Code>{request.outcome}</Code>
          </Description>
          {request.target_status !== null && (
            <Description term="Target's status">{request.target_status}</Description>
          )}
          {request.latency_ms !== null && (
            <Description term="Took">{formatMilliseconds(request.latency_ms)}</Description>
          )}
          <Description term="Cost">{describeCost(request)}</Description>
          {request.refunded > 0 && (
            <Description term="Refunded">{formatCredits(request.refunded)}</Description>
          )}
          {request.charge_id && (
            <Description term="Charge id">
              <MonoId id={request.charge_id} />
            </Description>
          )}
        </DescriptionList>
      </Card>
    </div>
  );
}
