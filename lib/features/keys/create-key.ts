import { z } from "zod";
import { visibleTo, type Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { transaction, type Tx } from "@/lib/base/db/client";
import { AppError, notFound } from "@/lib/base/errors/app-error";
import { modeField } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { newId } from "@/lib/base/secrets/random";
import { holdActingKey } from "./acting-key";
import { authorizeScopes } from "./grantable-scopes";
import { holdProject, insertKey, mintSecret } from "./insert-key";
import { keyFields, rateColumns, requireFutureExpiry } from "./key-fields";
import { MAX_KEYS, requireRoomForKey } from "./key-room";
import { enforceKeyRules } from "./key-rules";
import { toKeyView, type KeyWithSecret } from "./key-view";
import { keySettings, recordKeyChange } from "./record-key-change";
import { countPeriod } from "@/lib/features/budgets/count-period";
import { metadataColumn } from "./key-metadata";

export const createKeySchema = z.strictObject({ ...keyFields, mode: modeField });
export type CreateKeyInput = z.input<typeof createKeySchema>;

export async function createKey(actor: Actor, input: CreateKeyInput): Promise<KeyWithSecret> {
  authorize(actor, "keys.create");
  const { mode, ...fields } = parseInput(createKeySchema, input);
  authorizeScopes(actor, fields.scopes);
  if (mode === "live" && visibleTo(actor).mode)
    throw new AppError("forbidden", "A test key creates only test keys.");
  requireFutureExpiry(fields.expires_at);

  return transaction(async (tx) => {
    await holdActingKey(tx, actor);
    await holdWorkspace(tx, actor.workspaceId);
    await requireRoomForKey(tx, actor.workspaceId, mode, MAX_KEYS);
    const budget = await tx.keyBudget.create({
      data: {
        id: newId("bud"),
        creditCeiling: fields.credit_ceiling,
        ...(fields.budget && (await countPeriod(tx, actor.workspaceId, fields.budget, null))),
      },
    });
    const id = await insertKey(tx, actor, {
      projectId: await holdProject(tx, actor, fields.project_id),
      budgetId: budget.id,
      name: fields.name,
      mode,
      scopes: fields.scopes,
      ipAllowlist: fields.ip_allowlist ?? [],
      allowedDomains: fields.allowed_domains ?? [],
      maxRequestCost: fields.max_request_cost,
      metadata: metadataColumn(fields.metadata),
      expiresAt: fields.expires_at,
      ...rateColumns(fields.rate_limit),
    });
    const { key, secret } = await mintSecret(tx, actor, { id, mode });
    const view = toKeyView(key);
    await enforceKeyRules(tx, actor, view);
    await recordKeyChange(tx, actor, view, { action: "key.created", after: keySettings(view) });
    return { ...view, secret };
  });
}

/** The lock makes a deletion of the workspace wait, and so revoke this key with the rest. */
async function holdWorkspace(tx: Tx, workspaceId: string): Promise<void> {
  const open =
    await tx.$executeRaw`SELECT FROM workspaces WHERE id = ${workspaceId} AND deleted_at IS NULL FOR SHARE`;
  if (open === 0) throw notFound("workspace");
}
