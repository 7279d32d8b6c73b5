import type { ReactNode } from "react";
import { BudgetField } from "@/components/budgets/budget-field";
import { formatCount, formatCredits } from "@/components/format";
import { Field, FieldGroup } from "@/components/forms/field";
import { FoldedFields } from "@/components/forms/folded-fields";
import { Input, Select } from "@/components/forms/inputs";
import type { Option } from "@/components/ui/segments";
import type { CopiedSettings } from "@/lib/features/keys/copy-settings";
import type { KeyRules } from "@/lib/features/keys/key-rules";
import type { KeyView } from "@/lib/features/keys/key-view";
import { ExpiryField } from "./expiry-field";
import { MetadataField } from "./metadata-field";
import { PastedListField } from "./pasted-list-field";
import { describeRateWindow, USUAL_RATE_WINDOWS } from "./rate-windows";
import { ScopePicker } from "./scope-picker";

export interface KeyFormChoices {
  projects: Option[];
  grantableScopes: KeyView["scopes"];
  /** Null for a test key, which no rule binds. */
  rules: KeyRules | null;
}

interface KeyFormProps extends KeyFormChoices {
  workspaceId: string;
  /** What the fields start with, when a key is edited or duplicated. */
  initial?: CopiedSettings;
  /** The key being edited. */
  apiKey?: KeyView;
}

function RateLimitField({
  rate,
  note,
}: {
  rate: KeyView["rate_limit"] | undefined;
  note: string;
}): ReactNode {
  const windowSeconds = rate?.window_seconds ?? 1;
  const windows = [...new Set([...USUAL_RATE_WINDOWS, windowSeconds])];
  return (
    <FieldGroup
      name="rate_limit"
      label="Rate limit"
      hint={`Applies on top of your plan's rate.${note}`}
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

function Limits({ workspaceId, apiKey, initial, rules }: KeyFormProps): ReactNode {
  const shared = apiKey && (apiKey.replaces ?? apiKey.replaced_by) ? " Shared by the old and new keys." : "";
  const required = rules?.require_spending_limit
    ? " This workspace requires a budget or a credit ceiling."
    : "";
  const spent = apiKey ? ` So far: ${formatCredits(apiKey.credits_used)}.` : "";
  const maxDays = rules?.max_lifetime_days;
  return (
    // The margin keeps a focused field clear of the replay, which stays in view at the foot of the edit form.
    <div className="grid gap-4 **:scroll-mb-36 sm:grid-cols-2">
      <BudgetField
        budget={initial?.budget}
        hint={`Resets by the calendar, in the workspace's time zone.${shared}${required}`}
      />
      <Field
        name="credit_ceiling"
        label="Credit ceiling"
        hint={`The most it may ever spend.${spent}${shared}`}
      >
        <Input
          inputMode="numeric"
          placeholder="No ceiling"
          defaultValue={initial?.credit_ceiling ?? undefined}
        />
      </Field>
      <RateLimitField rate={initial?.rate_limit} note={shared} />
      <Field
        name="max_request_cost"
        label="Most per request"
        hint="In credits, for one request or URL with its paid retries."
      >
        <Input
          inputMode="numeric"
          placeholder="No limit"
          defaultValue={initial?.max_request_cost ?? undefined}
        />
      </Field>
      <PastedListField
        workspaceId={workspaceId}
        name="ip_allowlist"
        label="IP allow-list"
        hint="IPv4 and IPv6 addresses or CIDRs, separated any way."
        placeholder="Anywhere"
        saved={initial?.ip_allowlist}
      />
      <PastedListField
        workspaceId={workspaceId}
        name="allowed_domains"
        label="Allowed domains"
        hint="Domains or URLs. Each also allows its subdomains."
        placeholder="Any domain"
        saved={initial?.allowed_domains}
      />
      <div className="space-y-4">
        <ExpiryField
          label="Expires"
          original={initial?.expires_at ?? null}
          maxDays={apiKey ? null : maxDays}
          hint={`Owners are warned 30, 7 and 1 days before.${maxDays ? ` This workspace allows a lifetime of ${formatCount(maxDays, "day")}.` : ""}`}
        />
      </div>
      <MetadataField metadata={initial?.metadata} />
    </div>
  );
}

/** A new key asks only for a name, unless the workspace requires more. */
export function KeyFormFields(props: KeyFormProps): ReactNode {
  const { initial, projects, grantableScopes, rules } = props;
  const name = (
    <Field name="name" label="Name">
      <Input defaultValue={initial?.name} placeholder="Production crawler" aria-required />
    </Field>
  );
  const project = (
    <Field name="project_id" label="Project">
      <Select options={projects} defaultValue={initial?.project_id} />
    </Field>
  );
  const access = (
    <>
      <ScopePicker initial={initial?.scopes} grantableScopes={grantableScopes} />
      <Limits {...props} />
    </>
  );
  if (initial) {
    return (
      <>
        <div className="grid gap-4 sm:grid-cols-2">
          {name}
          {project}
        </div>
        {access}
      </>
    );
  }
  const lifetime = rules?.max_lifetime_days;
  return (
    <>
      {name}
      <FoldedFields
        title="Scopes and limits"
        summary={`By default it can fetch single pages, and ${lifetime ? `expires in ${formatCount(lifetime, "day")}` : "has no limits"}.`}
        startOpen={rules?.require_spending_limit}
      >
        {project}
        {access}
      </FoldedFields>
    </>
  );
}
