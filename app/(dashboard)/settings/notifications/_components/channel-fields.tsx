import type { ReactNode } from "react";
import { Checkbox } from "@/components/forms/choices";
import { Field, FieldGroup } from "@/components/forms/field";
import { Input } from "@/components/forms/inputs";
import type { ChannelView } from "@/lib/features/notifications/channels/channel-view";
import { EVENTS, eventsFor } from "@/lib/features/notifications/events";

const PROMPTS = {
  slack: {
    name: "#api-alerts",
    label: "Incoming webhook URL",
    url: "https://hooks.slack.com/services/…",
    hint: "In your Slack app, open Incoming Webhooks and add one for the channel. It is stored encrypted.",
  },
  webhook: {
    name: "Production",
    label: "Endpoint URL",
    url: "https://example.com/hooks/hypedata",
    hint: "It gets a signed JSON POST for each event, and must answer with a 2xx within 15 seconds.",
  },
};

export function ChannelFields({
  kind,
  channel,
}: {
  kind: ChannelView["kind"];
  channel?: ChannelView;
}): ReactNode {
  const prompts = PROMPTS[kind];
  return (
    <>
      <Field name="name" label="Name">
        <Input required defaultValue={channel?.name} placeholder={prompts.name} />
      </Field>
      <Field
        name="url"
        label={prompts.label}
        hint={channel ? "Leave this empty to keep the current URL." : prompts.hint}
      >
        <Input
          required={!channel}
          inputMode="url"
          spellCheck={false}
          placeholder={channel?.url_hint ?? prompts.url}
        />
      </Field>
      <FieldGroup name="events" label="Send when" className="gap-x-4 sm:grid-cols-2">
        {eventsFor(kind).map((type) => (
          <Checkbox
            key={type}
            name="events"
            value={type}
            label={EVENTS[type].label}
            description={kind === "webhook" && <span className="font-mono">{type}</span>}
            defaultChecked={channel?.events.includes(type) ?? true}
          />
        ))}
      </FieldGroup>
    </>
  );
}
