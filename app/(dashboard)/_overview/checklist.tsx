import { Check, LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import { curlSnippet } from "@/components/api/snippets/curl";
import { firstRequest } from "@/components/keys/first-request";
import { ButtonLink } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { cn } from "@/components/ui/cn";
import { CodeBlock } from "@/components/ui/code";
import { TONES } from "@/components/ui/tones";
import { can } from "@/lib/base/access/permissions";
import { serverSettings } from "@/lib/base/config/server";
import type { Member } from "@/lib/edges/dashboard/require-member";
import type { FirstSteps } from "@/lib/features/overview/read-first-steps";

interface Step {
  title: string;
  description: string;
  done: boolean;
  action?: ReactNode;
  extra?: ReactNode;
}

function Waiting({ usedOtherMode, mode }: { usedOtherMode: boolean; mode: Member["mode"] }): ReactNode {
  const other = mode === "live" ? "Test" : "Live";
  return (
    <div className="mt-3 space-y-2.5">
      <CodeBlock
        label="Your first request"
        code={curlSnippet(firstRequest(["scrape"]), serverSettings().APP_URL)}
      />
      <p role="status" className="text-dense text-muted flex gap-2">
        <LoaderCircle className="mt-0.5 size-4 shrink-0 motion-safe:animate-spin" />
        Waiting for your first {mode} request.
        {usedOtherMode &&
          ` A ${other.toLowerCase()} key has been used already: switch to ${other} to see its usage.`}
      </p>
    </div>
  );
}

function stepsFor({ actor, mode }: Member, steps: FirstSteps): Step[] {
  const link = (href: string, label: string, variant?: "primary"): ReactNode => (
    <ButtonLink href={href} variant={variant} prefetch={false}>
      {label}
    </ButtonLink>
  );
  const mayCreate = can(actor, "keys.create");
  const forEveryone: Step[] = [
    {
      title: `Create a ${mode} key`,
      description: mayCreate
        ? "Use a separate key for each application, so that you can monitor, limit and revoke each one separately."
        : "An owner or a developer can create one.",
      done: steps.has_key,
      action: mayCreate && link("/keys?do=create", "Create a key", "primary"),
    },
    {
      title: "Send a request with it",
      description: "Your usage appears on this page as soon as the first request arrives.",
      done: false,
      extra: steps.has_key && <Waiting mode={mode} usedOtherMode={steps.used_other_mode} />,
    },
  ];
  if (!can(actor, "members.manage")) return forEveryone;
  return [
    ...forEveryone,
    {
      title: "Send alerts to Slack or a webhook",
      description: "Optional. Owners already get emails about leaks, expiring keys and unusual traffic.",
      done: steps.has_channel,
      action: link("/settings/notifications", "Add a channel"),
    },
    {
      title: "Invite your team",
      description: "Optional. Developers can create their own keys. Viewers have read-only access.",
      done: steps.has_teammate,
      action: link("/settings/members", "Invite people"),
    },
  ];
}

export function Checklist({ member, steps }: { member: Member; steps: FirstSteps }): ReactNode {
  return (
    <Card title="Get started" description="Create a key and send a request to get started." flush>
      <ol aria-label="First steps" className="divide-y">
        {stepsFor(member, steps).map(({ title, description, done, action, extra }, index) => (
          <li key={title} className="flex gap-3 p-4">
            <span
              className={cn(
                "grid size-6 shrink-0 place-items-center rounded-full text-xs font-medium",
                TONES[done ? "success" : "neutral"],
              )}
            >
              {done ? <Check role="img" aria-label="Done" className="size-3.5" /> : index + 1}
            </span>
            <div className="min-w-0 flex-1">
              <div className="flex flex-wrap items-center justify-between gap-x-6 gap-y-2">
                <div className="min-w-0 flex-1 basis-56">
                  <h3 className={cn("leading-6 font-medium", done && "text-muted")}>{title}</h3>
                  {!done && <p className="text-dense text-muted">{description}</p>}
                </div>
                {!done && action}
              </div>
              {extra}
            </div>
          </li>
        ))}
      </ol>
    </Card>
  );
}
