import type { ReactNode } from "react";
import { formatCredits } from "@/components/format";
import { Field, FieldGroup } from "@/components/forms/field";
import { Input, Select, Textarea } from "@/components/forms/inputs";
import type { Option } from "@/components/ui/segments";
import type { KeyView } from "@/lib/features/keys/key-view";
import { ExpiryField } from "./expiry-field";
import { describeRateWindow, USUAL_RATE_WINDOWS } from "./rate-windows";
import { ScopePicker } from "./scope-picker";

export interface KeyFormChoices {
  projects: Option[];
  grantableScopes: KeyView["scopes"];
}

function RateLimitField({ rate }: { rate: KeyView["rate_limit"] | undefined }): ReactNode {
  const windowSeconds = rate?.window_seconds ?? 1;
  const windows = [...new Set([...USUAL_RATE_WINDOWS, windowSeconds])];
  return (
    <FieldGroup
      name="rate_limit"
      label="Rate limit"
      hint="Applies on top of your plan's rate."
      className="grid-cols-2"
    >
      <Input
        name="rate_limit"
        aria-label="Rate limit in requests"
        inputMode="numeric"
        placeholder="No limit"
        defaultValue={rate?.limit}
      />
      <Select
        name="rate_window"
        aria-label="Rate limit period"
        defaultValue={windowSeconds}
        options={windows.map((seconds) => ({ value: String(seconds), label: describeRateWindow(seconds) }))}
      />
    </FieldGroup>
  );
}

/** The fields of a new key, or with `apiKey` of that key. */
export function KeyFormFields({
  apiKey,
  projects,
  grantableScopes,
}: KeyFormChoices & { apiKey?: KeyView }): ReactNode {
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-2">
        <Field name="name" label="Name">
          <Input defaultValue={apiKey?.name} placeholder="Production crawler" aria-required />
        </Field>
        <Field name="project_id" label="Project">
          <Select options={projects} defaultValue={apiKey?.project_id} />
        </Field>
      </div>
      <ScopePicker initial={apiKey?.scopes} grantableScopes={grantableScopes} />
      <div className="grid gap-4 border-t pt-4 sm:grid-cols-2">
        <Field
          name="credit_ceiling"
          label="Credit ceiling"
          hint={`The most it may ever spend.${apiKey ? ` So far: ${formatCredits(apiKey.credits_used)}.` : ""}`}
        >
          <Input
            inputMode="numeric"
            placeholder="No ceiling"
            defaultValue={apiKey?.credit_ceiling ?? undefined}
          />
        </Field>
        <RateLimitField rate={apiKey?.rate_limit} />
        <div className="space-y-4">
          <ExpiryField
            label="Expires"
            original={apiKey?.expires_at ?? null}
            hint="Owners are warned 30, 7 and 1 days before."
          />
        </div>
        <Field
          name="ip_allowlist"
          label="IP allow-list"
          hint="IPv4 and IPv6 addresses or CIDRs, separated any way."
        >
          <Textarea
            placeholder="Anywhere"
            spellCheck={false}
            defaultValue={apiKey?.ip_allowlist.join("\n")}
            className="not-placeholder-shown:font-mono"
          />
        </Field>
      </div>
    </>
  );
}
