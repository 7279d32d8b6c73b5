import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { TimeSeriesChart } from "@/components/charts/time-series-chart";
import { formatCount } from "@/components/format";
import { RevokeKeyDialog } from "@/components/keys/revoke-key-dialog";
import { Countdown, RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { cn } from "@/components/ui/cn";
import { MonoId } from "@/components/ui/code";
import { can } from "@/lib/base/access/permissions";
import type { Member } from "@/lib/edges/dashboard/require-member";
import type { KeyView } from "@/lib/features/keys/key-view";
import { readKeyTraffic } from "@/lib/features/usage/key-traffic";
import { judgeSilence, type Silence } from "./judge-silence";

const WEEK_OF_HOURS = { stepMinutes: 60, steps: 7 * 24 };
const HALF_DAY_OF_QUARTERS = { stepMinutes: 15, steps: 48 };
const RECENT_MS = 9 * 3_600_000;

function Step({
  number,
  done,
  title,
  children,
}: {
  number: number;
  done: boolean;
  title: string;
  children: ReactNode;
}): ReactNode {
  return (
    <li className="text-dense flex gap-3">
      <span
        className={cn(
          "grid size-5 shrink-0 place-items-center rounded-full text-xs font-medium",
          done ? "bg-success-soft text-success" : "border-line-strong text-muted border",
        )}
      >
        {done ? <Check role="img" aria-label="Done" className="size-3" strokeWidth={3} /> : number}
      </span>
      <div className="min-w-0">
        <p className="font-medium">{title}</p>
        <div className="text-muted">{children}</div>
      </div>
    </li>
  );
}

const SILENCE_TITLES = {
  busy: "The old key is still in use",
  paused: "The old key is silent, but may come back",
  quiet: "The old key has gone quiet",
};

function SilenceStep({ silence, lastUsedAt }: { silence: Silence; lastUsedAt: string | null }): ReactNode {
  return (
    <Step number={3} done={silence.state === "quiet"} title={SILENCE_TITLES[silence.state]}>
      {lastUsedAt ? (
        <>
          Last request <RelativeTime value={lastUsedAt} />.
        </>
      ) : (
        "It has never been used."
      )}
      {silence.state === "busy" && " Revoking it now would break its callers."}
      {silence.state === "paused" &&
        (silence.longestPauseHours > 1
          ? ` This week it returned after a pause of about ${formatCount(silence.longestPauseHours, "hour")}.`
          : " A job that runs every hour would look the same.")}
    </Step>
  );
}

interface RotationGuideProps {
  member: Member;
  oldKey: KeyView;
  newKey: KeyView;
  /** Whose page this is. */
  shown: "old" | "new";
}

export async function RotationGuide({
  member: { actor, timeZone },
  oldKey,
  newKey,
  shown,
}: RotationGuideProps): Promise<ReactNode> {
  const both = { keyIds: [oldKey.id, newKey.id], mode: oldKey.mode };
  const isRecent = Date.now() - Date.parse(newKey.created_at) < RECENT_MS;
  const week = await readKeyTraffic(actor, { ...both, ...WEEK_OF_HOURS });
  const drawn = isRecent ? await readKeyTraffic(actor, { ...both, ...HALF_DAY_OF_QUARTERS }) : week;
  const silence = judgeSilence(
    oldKey.last_used_at,
    (week[oldKey.id] ?? []).map(({ requests }) => requests),
  );
  const points = (drawn[oldKey.id] ?? []).map(({ start, requests }, index) => ({
    start,
    values: { old: requests, new: drawn[newKey.id]?.[index]?.requests ?? 0 },
  }));
  const end = oldKey.grace_ends_at ?? oldKey.expires_at;

  return (
    <Card
      title="Rotation under way"
      description={`This is the ${shown} key. The two share one ceiling and one spend.`}
      actions={
        end && (
          <Badge tone="accent" role="timer" className="h-6 gap-1 px-2">
            Old key {oldKey.grace_ends_at ? "ends" : "expires"} in <Countdown until={end} />
          </Badge>
        )
      }
    >
      <div className="grid gap-6 md:grid-cols-[18rem_minmax(0,1fr)]">
        <ol className="space-y-4">
          <Step number={1} done title="The new key is ready">
            <MonoId id={newKey.id} href={`/keys/${newKey.id}`} /> replaces{" "}
            <MonoId id={oldKey.id} href={`/keys/${oldKey.id}`} />
          </Step>
          {newKey.last_used_at ? (
            <Step number={2} done title="The new key is in use">
              Last request <RelativeTime value={newKey.last_used_at} />.
            </Step>
          ) : (
            <Step number={2} done={false} title="Deploy the new key">
              Put it wherever the old one is. Its first request shows here.
            </Step>
          )}
          <SilenceStep silence={silence} lastUsedAt={oldKey.last_used_at} />
          <Step number={4} done={false} title="Revoke the old key">
            {can(actor, "keys.revoke") ? (
              <RevokeKeyDialog
                workspaceId={actor.workspaceId}
                apiKey={{ id: oldKey.id, name: oldKey.name }}
                suggestedReason={`Rotated to ${newKey.id}`}
                trigger={
                  <Button variant={silence.state === "quiet" ? "primary" : "secondary"} className="mt-1.5">
                    Revoke old key
                  </Button>
                }
              />
            ) : (
              "An owner finishes the rotation."
            )}
          </Step>
        </ol>
        <TimeSeriesChart
          label="Requests with the old and the new key"
          points={points}
          series={[
            { key: "old", label: "Old key", colour: "muted" },
            { key: "new", label: "New key", colour: "accent" },
          ]}
          interval={isRecent ? "minute" : "hour"}
          timeZone={timeZone}
          empty="Neither key has been used lately"
        />
      </div>
    </Card>
  );
}
