import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { capitalize } from "@/components/format";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { PageHeader } from "@/components/ui/page-header";
import { OutcomeBadge } from "@/components/usage/outcomes";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { getKey } from "@/lib/features/keys/read-keys";
import { getRequest } from "@/lib/features/usage/requests/get-request";
import { stepsFor } from "../../keys/_components/key-steps";
import { explainOutcome } from "../_components/explain-outcome";
import { RequestFacts } from "./_components/request-facts";
import { ModeLink } from "../../usage/_components/mode-link";

export const metadata: Metadata = { title: "Request" };

export default async function RequestPage({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  const { actor, mode } = await requireMember();
  const { id } = await params;
  const found = await loadForPage(() => getRequest(actor, id));
  if (!found.ok) notFound();
  const request = found.value;
  const explanation = explainOutcome(request);
  const remedy = explanation?.remedy;
  const mayRemedy = !remedy?.editsKey || stepsFor(actor, await getKey(actor, request.key_id)).edit;

  return (
    <>
      <PageHeader
        back={{ href: "/requests", label: "Requests" }}
        title={request.endpoint}
        badge={
          <>
            <OutcomeBadge outcome={request.outcome} status={request.status} />
            {request.mode !== mode && <Badge tone="warning">{capitalize(request.mode)} request</Badge>}
          </>
        }
        description={<RelativeTime value={request.created_at} />}
        actions={
          <>
            <ModeLink path="/requests" query={{ key_id: request.key_id }} mode={request.mode}>
              More from this key
            </ModeLink>
            {request.ip && (
              <ModeLink path="/requests" query={{ q: request.ip }} mode={request.mode}>
                More from this caller
              </ModeLink>
            )}
          </>
        }
      />
      {explanation && (
        <Callout
          tone="warning"
          title={explanation.cause}
          action={
            remedy &&
            mayRemedy && (
              <ButtonLink href={remedy.href} prefetch={false}>
                {remedy.label}
              </ButtonLink>
            )
          }
        >
          {explanation.advice}
          {!mayRemedy && " You cannot edit this key."}
        </Callout>
      )}
      <RequestFacts request={request} />
      {request.outcome === "pending" && <AutoRefresh seconds={2} />}
    </>
  );
}
