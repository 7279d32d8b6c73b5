import { useRef, type ReactNode } from "react";
import { Checkbox } from "@/components/forms/choices";
import { FieldGroup } from "@/components/forms/field";
import { useFormDraft } from "@/components/forms/use-form-draft";
import { ReplayLine } from "@/components/keys/replay-line";
import type { KeyView } from "@/lib/features/keys/key-view";
import type { UpdateKeyInput } from "@/lib/features/keys/update-key";
import { readKeyChanges } from "../../_components/read-key-form";

/** The name of the checkbox. */
export const CONFIRM_LIFTING = "confirm_lifting";

const RESTRICTIONS = {
  ip_allowlist: "the IP allow-list",
  allowed_domains: "the allowed domains",
  budget: "the budget",
  credit_ceiling: "the credit ceiling",
  max_request_cost: "the most per request",
  rate_limit: "the rate limit",
  expires_at: "the expiry",
} satisfies Partial<Record<keyof UpdateKeyInput, string>>;

const NOT_REPLAYED = ["name", "project_id", "metadata", "expires_at"];

/** The restrictions that the touched fields remove altogether, as in "the budget and the expiry". Empty when none. */
export function describeLifted(changes: UpdateKeyInput): string {
  const emptied = Object.keys(changes).filter((field) => !changes[field as keyof UpdateKeyInput]);
  const names = Object.entries(RESTRICTIONS).filter(([field]) => emptied.includes(field));
  return new Intl.ListFormat("en").format(names.map(([, name]) => name));
}

/** The end of the edit form: what the limits as they are typed would have refused, and a question before one is lifted. */
export function ReviewChanges({ workspaceId, apiKey }: { workspaceId: string; apiKey: KeyView }): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const draft = useFormDraft(element);
  const read = draft && readKeyChanges(draft, apiKey);
  const changes = read?.ok ? read.value : {};
  const lifted = describeLifted(changes);
  const limits = Object.entries(changes).filter(([field, value]) => value && !NOT_REPLAYED.includes(field));
  return (
    <div
      ref={element}
      className="bg-surface bottom-14 space-y-3 py-2 empty:hidden sm:[@media(min-height:700px)]:sticky"
    >
      {limits.length > 0 && (
        <ReplayLine workspaceId={workspaceId} keyId={apiKey.id} changes={Object.fromEntries(limits)} />
      )}
      {lifted && (
        <FieldGroup name={CONFIRM_LIFTING} label="This lifts a restriction">
          <Checkbox key={lifted} name={CONFIRM_LIFTING} value={lifted} label={`Yes, remove ${lifted}`} />
        </FieldGroup>
      )}
    </div>
  );
}
