import { Bot, ChevronRight, KeyRound, UserRound } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Code, MonoId } from "@/components/ui/code";
import { Description, DescriptionList } from "@/components/ui/description-list";
import type { AuditEntryView } from "@/lib/features/audit/audit-view";
import { Changes } from "./changes";
import { describeAction } from "./describe-action";

const ACTOR_ICONS = { user: UserRound, key: KeyRound, system: Bot };

export function EntryRow({ entry }: { entry: AuditEntryView }): ReactNode {
  const { action, actor, ip, target_id, target_name, created_at } = entry;
  const ActorIcon = ACTOR_ICONS[actor.type];
  return (
    <li>
      <details className="group">
        <summary className="text-dense hover:bg-canvas grid cursor-pointer list-none grid-cols-[1rem_minmax(0,1fr)_auto] items-center gap-x-3 gap-y-0.5 px-4 py-2.5 -outline-offset-2 md:grid-cols-[1rem_minmax(0,3fr)_minmax(0,2fr)_8rem]">
          <ChevronRight className="text-muted size-4 transition-transform group-open:rotate-90" />
          <span className="flex min-w-0 items-center gap-x-2 max-md:flex-wrap">
            <span className="font-medium md:shrink-0">{describeAction(action)}</span>
            <span className="text-muted truncate">{target_name ?? target_id}</span>
            {entry.mode === "test" && <Badge tone="warning">Test</Badge>}
          </span>
          <span className="text-muted flex min-w-0 items-center gap-1.5 max-md:col-span-2 max-md:col-start-2 max-md:row-start-2">
            <ActorIcon className="size-3.5 shrink-0" />
            <span className="truncate">{actor.name}</span>
          </span>
          <span className="text-muted text-right whitespace-nowrap">
            <RelativeTime value={created_at} />
          </span>
        </summary>
        <div className="bg-canvas grid gap-x-8 gap-y-4 border-t p-4 md:grid-cols-[minmax(0,2fr)_minmax(0,3fr)] md:pl-11">
          <DescriptionList>
            <Description term="Action">
              <Code>{action}</Code>
            </Description>
            <Description term="When">
              <AbsoluteTime value={created_at} />
            </Description>
            <Description term="Who">
              <span className="wrap-anywhere">{actor.name}</span>
            </Description>
            {ip && (
              <Description term="From">
                <MonoId id={ip} />
              </Description>
            )}
            <Description term="Target">
              <MonoId id={target_id} href={target_id.startsWith("key_") ? `/keys/${target_id}` : undefined} />
              <Link
                href={`/audit-log?${new URLSearchParams({ target_id })}`}
                prefetch={false}
                className="link mt-1 block w-fit text-xs"
              >
                View full history
              </Link>
            </Description>
          </DescriptionList>
          <Changes before={entry.before} after={entry.after} />
        </div>
      </details>
    </li>
  );
}
