import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { Checkbox } from "@/components/forms/choices";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { Button, ButtonLink } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import { RowLink, Table, type Column } from "@/components/ui/table";
import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import { brokenRules, getKeyRules, type KeyRules } from "@/lib/features/keys/key-rules";
import type { KeyView } from "@/lib/features/keys/key-view";
import { countMatchingKeys, listKeys } from "@/lib/features/keys/read-keys";
import { setKeyRulesAction } from "../actions";

const MAX_LISTED = 5;

function EditRules({ workspaceId, rules }: { workspaceId: string; rules: KeyRules }): ReactNode {
  return (
    <FormDialog
      trigger={<Button>Change rules</Button>}
      title="Rules for live keys"
      description="They apply when a key is created or edited. No existing key is stopped, and rotating a key is always allowed."
      submitLabel="Save rules"
      success="Rules saved"
      action={setKeyRulesAction.bind(null, workspaceId)}
    >
      <Field name="max_lifetime_days" label="Longest lifetime in days" optional>
        <Input
          inputMode="numeric"
          placeholder="No limit"
          defaultValue={rules.max_lifetime_days ?? undefined}
        />
      </Field>
      <Checkbox
        name="require_spending_limit"
        label="Require a budget or a credit ceiling"
        defaultChecked={rules.require_spending_limit}
      />
    </FormDialog>
  );
}

function describeBreach(rules: KeyRules, key: KeyView): string {
  const tooLong = key.expires_at ? "Expires too late" : "Never expires";
  return brokenRules(rules, key)
    .map((rule) => (rule === "max_lifetime_days" ? tooLong : "No budget or ceiling"))
    .join(" · ");
}

export async function KeyRulesCard({ actor }: { actor: Actor }): Promise<ReactNode> {
  const [rules, count, { data: breaking }] = await Promise.all([
    getKeyRules(actor),
    countMatchingKeys(actor, { breaks_rules: true }),
    listKeys(actor, { breaks_rules: true, limit: MAX_LISTED }),
  ]);
  const { max_lifetime_days: days, require_spending_limit: needsLimit } = rules;
  const columns: Column<KeyView>[] = [
    { header: "Key", grow: true, cell: ({ id, name }) => <RowLink href={`/keys/${id}`}>{name}</RowLink> },
    {
      header: "Breaks a rule",
      className: "text-muted @max-lg:whitespace-normal",
      cell: (key) => describeBreach(rules, key),
    },
  ];
  const footer =
    count > 0 ? (
      <>
        {formatCount(count, "existing key breaks", "existing keys break")} a rule. No key is stopped for that.
        <ButtonLink size="sm" href="/keys?show=breaks_rules&mode=live" prefetch={false}>
          Show in Keys
        </ButtonLink>
      </>
    ) : (
      (days !== null || needsLimit) && "Every live key follows these rules."
    );
  return (
    <Card
      title="Rules for live keys"
      actions={can(actor, "workspace.update") && <EditRules workspaceId={actor.workspaceId} rules={rules} />}
      footer={footer}
      flush
    >
      <SettingsRow title="Longest lifetime" description="How soon a new live key must expire.">
        {days === null ? "No limit" : formatCount(days, "day")}
      </SettingsRow>
      <SettingsRow
        title="Budget or credit ceiling"
        description="Whether a new live key must have a limit on its spending."
      >
        {needsLimit ? "Required" : "Optional"}
      </SettingsRow>
      {breaking.length > 0 && (
        <Table label="Keys that break a rule" columns={columns} rows={breaking} rowKey={({ id }) => id} />
      )}
    </Card>
  );
}
