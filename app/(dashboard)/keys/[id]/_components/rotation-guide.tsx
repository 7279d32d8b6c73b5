import type { ReactNode } from "react";
import { TimeSeriesChart } from "@/components/charts/time-series-chart";
import { CallersList } from "@/components/rotation/callers-list";
import { CancelRotationDialog } from "@/components/rotation/cancel-rotation-dialog";
import { AbsoluteTime, Countdown } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { can } from "@/lib/base/access/permissions";
import { HOUR_MS } from "@/lib/base/time/durations";
import type { Member } from "@/lib/edges/dashboard/require-member";
import type { KeyView } from "@/lib/features/keys/key-view";
import { getKey } from "@/lib/features/keys/read-keys";
import { listRotations, type RotationView } from "@/lib/features/rotation/read-rotation";
import { readKeyTraffic } from "@/lib/features/usage/key-traffic";
import { RotationSteps } from "./rotation-steps";

const WEEK_OF_HOURS = { stepMinutes: 60, steps: 7 * 24 };
const HALF_DAY_OF_QUARTERS = { stepMinutes: 15, steps: 48 };
const RECENT_MS = 9 * HOUR_MS;

interface GuideProps {
  member: Member;
  /** The key whose page this is. */
  apiKey: KeyView;
  rotation: RotationView;
}

async function TrafficChart({
  member,
  oldKey,
  newKey,
}: {
  member: Member;
  oldKey: KeyView;
  newKey: KeyView;
}): Promise<ReactNode> {
  const isRecent = Date.now() - Date.parse(newKey.created_at) < RECENT_MS;
  const traffic = await readKeyTraffic(member.actor, {
    keyIds: [oldKey.id, newKey.id],
    mode: oldKey.mode,
    ...(isRecent ? HALF_DAY_OF_QUARTERS : WEEK_OF_HOURS),
  });
  const points = (traffic[oldKey.id] ?? []).map(({ start, requests }, index) => ({
    start,
    values: { old: requests, new: traffic[newKey.id]?.[index]?.requests ?? 0 },
  }));
  return (
    <TimeSeriesChart
      label="Requests with the old and the new key"
      points={points}
      series={[
        { key: "old", label: "Old key", colour: "muted" },
        { key: "new", label: "New key", colour: "accent" },
      ]}
      interval={isRecent ? "minute" : "hour"}
      timeZone={member.timeZone}
      empty="No recent data requests. Management calls are not charted."
    />
  );
}

async function RotationGuide({ member, apiKey, rotation }: GuideProps): Promise<ReactNode> {
  const { actor } = member;
  const oldKey = await getKey(actor, rotation.old_key_id);
  const newKey = rotation.new_key_id ? await getKey(actor, rotation.new_key_id) : null;
  const cancel = can(actor, "keys.rotate") && (
    <CancelRotationDialog workspaceId={actor.workspaceId} rotation={rotation} />
  );

  if (!newKey || newKey.status === "unclaimed") {
    if (!rotation.grace_ends_at || apiKey.id !== oldKey.id) return null;
    return (
      <Callout
        tone="warning"
        title={
          <>
            This key stops working in <Countdown until={rotation.grace_ends_at} />, and has no working
            replacement
          </>
        }
        action={cancel}
      >
        When it was rotated, it was set to stop working on <AbsoluteTime value={rotation.grace_ends_at} />.
        That deadline still stands. To keep this key, an owner can cancel the rotation.
      </Callout>
    );
  }

  const end = oldKey.grace_ends_at ?? oldKey.expires_at;
  const shown = { [oldKey.id]: "This is the old key.", [newKey.id]: "This is the new key." }[apiKey.id];
  return (
    <Card
      id={apiKey.id === oldKey.id ? "rotation" : undefined}
      title={rotation.automatic ? "Automatic rotation under way" : "Rotation under way"}
      description={`${shown ?? "This key has been replaced too."} Requests with either key count towards the same credit ceiling and rate limit.`}
      actions={
        <>
          {end && (
            <Badge tone="accent" role="timer" className="h-6 gap-1 px-2">
              Old key {oldKey.grace_ends_at ? "stops working" : "expires"} in <Countdown until={end} />
            </Badge>
          )}
          {cancel}
        </>
      }
    >
      <div className="grid gap-6 md:grid-cols-[18rem_minmax(0,1fr)]">
        <RotationSteps actor={actor} rotation={rotation} oldKey={oldKey} newKey={newKey} />
        <div className="min-w-0 space-y-4">
          <CallersList callers={rotation.callers} isIncomplete={rotation.callers_incomplete} />
          <TrafficChart member={member} oldKey={oldKey} newKey={newKey} />
        </div>
      </div>
    </Card>
  );
}

/** A guide for each unfinished rotation that this key is part of. */
export async function RotationGuides({ member, apiKey }: Omit<GuideProps, "rotation">): Promise<ReactNode> {
  if (apiKey.status === "revoked") return null;
  const rotations = await listRotations(member.actor, apiKey.id);
  return rotations.map((rotation) => (
    <RotationGuide key={rotation.old_key_id} member={member} apiKey={apiKey} rotation={rotation} />
  ));
}
