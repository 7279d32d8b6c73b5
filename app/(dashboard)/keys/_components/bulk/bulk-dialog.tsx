import type { ReactNode } from "react";
import { capitalize, formatCount } from "@/components/format";
import { Field } from "@/components/forms/field";
import { FormDialog } from "@/components/forms/form-dialog";
import { Input } from "@/components/forms/inputs";
import { textOf } from "@/components/forms/text-of";
import { usePreview } from "@/components/forms/use-preview";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { changeKeysAction } from "@/lib/edges/dashboard/key-actions";
import { countRecentRequestsOfEachAction } from "@/lib/edges/dashboard/key-preview-actions";
import type { KeyView } from "@/lib/features/keys/key-view";

export type SelectableKey = Pick<KeyView, "id" | "name" | "disabled" | "scopes">;

const CONSEQUENCES = {
  enable: "Each works again from its next request, unless it has expired.",
  disable: "Each is refused from its next request, until you enable it again. Secrets and settings are kept.",
  revoke: "Each is refused from its very next request. This cannot be undone.",
};

interface Selection {
  workspaceId: string;
  keys: SelectableKey[];
}

function KeyList({ keys }: { keys: (SelectableKey & { requests?: number })[] }): ReactNode {
  return (
    <ul
      tabIndex={0}
      aria-label="Keys"
      className="text-dense max-h-48 divide-y overflow-y-auto rounded-lg border"
    >
      {keys.map(({ id, name, requests }) => (
        <li key={id} className="flex items-baseline gap-2 px-3 py-1.5">
          <span className="truncate">{name}</span>
          <span className="text-muted mr-auto font-mono text-xs">{id}</span>
          {Boolean(requests) && (
            <span className="shrink-0 tabular-nums">{formatCount(requests ?? 0, "request")}</span>
          )}
        </li>
      ))}
    </ul>
  );
}

function TrafficToBreak({ workspaceId, keys }: Selection): ReactNode {
  const result = usePreview(
    keys.map(({ id }) => id),
    (ids) => countRecentRequestsOfEachAction(workspaceId, ids),
  );
  const counts = result?.ok ? result.value : [];
  const total = counts.reduce((sum, count) => sum + count, 0);
  const busy = counts.filter(Boolean).length;
  const counted = keys.map((key, index) => ({ ...key, requests: counts[index] ?? 0 }));
  let [title, detail] = [
    "No requests in the last hour",
    "A job that runs less often may still use one of them.",
  ];
  if (!result) [title, detail] = ["Checking recent traffic…", "This takes a moment."];
  else if (!result.ok)
    [title, detail] = ["Recent traffic could not be read", "These keys may still be in use."];
  else if (total > 0)
    [title, detail] = [
      `${formatCount(total, "request")} in the last hour, with ${formatCount(busy, "key")}`,
      "Whatever sends them will be refused.",
    ];
  return (
    <>
      <Callout role="status" tone={total > 0 || result?.ok === false ? "warning" : "neutral"} title={title}>
        {detail}
      </Callout>
      <KeyList keys={counted.sort((one, other) => other.requests - one.requests)} />
    </>
  );
}

export function BulkDialog({
  action,
  onDone,
  ...selection
}: Selection & { action: keyof typeof CONSEQUENCES; onDone: () => void }): ReactNode {
  const { workspaceId, keys } = selection;
  const count = formatCount(keys.length, "key");
  return (
    <FormDialog
      trigger={
        <Button variant={action === "revoke" ? "danger-outline" : undefined}>{capitalize(action)}</Button>
      }
      title={`${capitalize(action)} ${count}?`}
      description={CONSEQUENCES[action]}
      submitLabel={`${capitalize(action)} ${count}`}
      destructive={action !== "enable"}
      success={`${count} ${action}d`}
      onSuccess={onDone}
      action={(form) =>
        changeKeysAction(workspaceId, {
          ids: keys.map(({ id }) => id),
          action,
          reason: textOf(form, "reason") || undefined,
        })
      }
    >
      {action === "enable" ? <KeyList keys={keys} /> : <TrafficToBreak {...selection} />}
      {action !== "enable" && keys.some(({ scopes }) => scopes.includes("admin")) && (
        <p className="text-dense text-muted">
          Keys that these keys made keep working. To stop those too, open the key that made them.
        </p>
      )}
      {action === "revoke" && (
        <Field
          name="reason"
          label="Reason"
          optional
          hint="Kept in the audit log, and told to whoever calls with these keys."
        >
          <Input placeholder="No longer needed" />
        </Field>
      )}
    </FormDialog>
  );
}
