"use client";

import { CircleAlert, Info, TriangleAlert } from "lucide-react";
import type { MouseEvent, ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { useAction } from "@/components/forms/use-action";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { ButtonAnchor } from "@/components/ui/button";
import { cn } from "@/components/ui/cn";
import { TONES } from "@/components/ui/tones";
import type { InboxEntry } from "@/lib/features/notifications/inbox";
import { markReadAction } from "../actions";

const SEVERITIES = {
  info: { icon: Info, label: "Notice", tone: TONES.accent },
  warning: { icon: TriangleAlert, label: "Warning", tone: TONES.warning },
  critical: { icon: CircleAlert, label: "Urgent", tone: TONES.danger },
};

function Facts({ facts }: Pick<InboxEntry, "facts">): ReactNode {
  if (facts.length === 0) return null;
  return (
    <dl className="text-dense grid grid-cols-[fit-content(45%)_minmax(0,1fr)] gap-x-5 gap-y-0.5">
      {facts.map(({ label, value }, index) => (
        <div key={index} className="contents">
          <dt className="text-muted wrap-break-word">{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Entry({ workspaceId, entry }: { workspaceId: string; entry: InboxEntry }): ReactNode {
  const { id, read } = entry;
  // The browser may have reached us by another name than APP_URL, and its session belongs to that name.
  const { pathname, search, hash } = new URL(entry.url);
  const url = pathname + search + hash;
  const { icon: Icon, label, tone } = SEVERITIES[entry.severity];
  const { run } = useAction();

  function readThenOpen(event: MouseEvent): void {
    if (read) return;
    const inNewTab = event.metaKey || event.ctrlKey || event.shiftKey;
    if (!inNewTab) event.preventDefault();
    const open = (): void => {
      if (!inNewTab) location.assign(url);
    };
    run(() => markReadAction(workspaceId, id, true), { onSuccess: open, onFailure: open });
  }

  return (
    <li className="flex gap-3 p-4">
      <span
        className={cn("grid size-7 shrink-0 place-items-center rounded-full", read ? TONES.neutral : tone)}
      >
        <Icon role="img" aria-label={label} aria-hidden={false} className="size-4" />
      </span>
      <div className="min-w-0 flex-1 space-y-2 wrap-anywhere">
        <div className="flex min-h-7 flex-wrap items-center gap-x-2 gap-y-1">
          <h2 className={read ? "font-medium" : "font-semibold"}>{entry.title}</h2>
          {!read && (
            <Badge dot tone="accent">
              New
            </Badge>
          )}
          {entry.mode === "test" && <Badge tone="warning">Test</Badge>}
          <span className="text-muted text-xs sm:ml-auto">
            <RelativeTime value={entry.created_at} />
          </span>
        </div>
        {entry.body.split("\n\n").map((paragraph, index) => (
          <p key={index} className="text-dense text-muted max-w-3xl whitespace-pre-line">
            {paragraph}
          </p>
        ))}
        <Facts facts={entry.facts} />
        <div className="text-dense flex flex-wrap items-center gap-x-3 gap-y-2 pt-1">
          <ButtonAnchor size="sm" href={url} onClick={readThenOpen}>
            {entry.action}
          </ButtonAnchor>
          {entry.links.map((link, index) => (
            <a key={index} href={link.url} target="_blank" rel="noreferrer" className="link">
              {link.label}
            </a>
          ))}
          <ActionButton
            variant="ghost"
            size="sm"
            className="ml-auto"
            action={() => markReadAction(workspaceId, id, !read)}
          >
            {read ? "Mark as unread" : "Mark as read"}
          </ActionButton>
        </div>
      </div>
    </li>
  );
}
