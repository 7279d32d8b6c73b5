import type { Metadata } from "next";
import type { ReactNode } from "react";
import { AutoRefresh } from "@/components/auto-refresh";
import { RelativeTime } from "@/components/time/time";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Code } from "@/components/ui/code";
import { PageHeader } from "@/components/ui/page-header";
import type { Actor } from "@/lib/base/access/actor";
import { loadForPage } from "@/lib/edges/dashboard/load-for-page";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import type { KeyView } from "@/lib/features/keys/key-view";
import { getKey } from "@/lib/features/keys/read-keys";
import { getLeak } from "@/lib/features/leaks/incidents/read-leaks";
import { howFound } from "@/lib/features/leaks/incidents/source-labels";
import { LeakBadge } from "../_components/leak-badge";
import { Activity } from "./_components/activity";
import { LeakChanges } from "./_components/leak-changes";
import { LeakFamily } from "./_components/leak-family";
import { Sightings } from "./_components/sightings";
import { Steps } from "./_components/steps";
import { Timeline } from "./_components/timeline";

export const metadata: Metadata = { title: "Leak" };

/** A replacement may have been rotated, or have leaked, in its turn. */
async function currentReplacement(actor: Actor, id: string): Promise<KeyView> {
  const key = await getKey(actor, id);
  return key.status === "revoked" && key.replaced_by ? currentReplacement(actor, key.replaced_by) : key;
}

export default async function LeakPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const { actor } = await requireMember();
  const { id } = await params;
  const loaded = await loadForPage(() => getLeak(actor, id));
  if (!loaded.ok) return <Callout tone="danger">{loaded.message}</Callout>;
  const leak = loaded.value;
  const replacement = leak.replacement_key_id
    ? await currentReplacement(actor, leak.replacement_key_id)
    : null;
  return (
    <>
      <PageHeader
        back={{ href: "/leaks", label: "Leaks" }}
        title={<span className="wrap-anywhere">“{leak.key_name}” leaked</span>}
        badge={<LeakBadge leak={leak} />}
        description={
          <>
            <Code>{leak.key_id}</Code> was {howFound(leak.source)} <RelativeTime value={leak.detected_at} />.
          </>
        }
        actions={<ButtonLink href={`/keys/${leak.key_id}`}>View key</ButtonLink>}
      />
      <div className="grid items-start gap-5 lg:grid-cols-[minmax(0,1fr)_19rem]">
        <Steps actor={actor} leak={leak} replacement={replacement} />
        <Timeline leak={leak} />
      </div>
      <LeakFamily actor={actor} leak={leak} />
      <LeakChanges actor={actor} leak={leak} />
      <Sightings sightings={leak.sightings} />
      <Activity activity={leak.activity} />
      {leak.status === "open" && <AutoRefresh seconds={15} />}
    </>
  );
}
