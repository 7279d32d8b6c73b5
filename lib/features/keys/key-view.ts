import { z } from "zod";
import { SCOPES, type Scope } from "@/lib/base/access/scopes";
import type { Prisma } from "@/lib/base/db/generated/client";
import { MODES } from "@/lib/base/input/fields";
import { GRACE_ENDED_REASON, KEY_STATUSES, keyStatus, revokedAt } from "./key-status";
import { tokenHint } from "./token";
import { budgetSchema, toBudgetView } from "@/lib/features/budgets/budget-view";

const time = z.iso.datetime();

export const keySchema = z
  .object({
    id: z.string(),
    name: z.string(),
    mode: z.enum(MODES),
    hint: z.string().describe("The start of the token."),
    project_id: z.string(),
    scopes: z.array(z.enum(SCOPES)),
    ip_allowlist: z.array(z.string()),
    credit_ceiling: z.int().nullable(),
    credits_used: z.int().describe("Shared with the keys this one replaces and is replaced by."),
    rate_limit: z
      .object({ limit: z.int(), window_seconds: z.int() })
      .nullable()
      .describe("Shared with the keys this one replaces and is replaced by."),
    budget: budgetSchema.nullable().describe("Shared with the keys this one replaces and is replaced by."),
    allowed_domains: z.array(z.string()).nullable(),
    max_request_cost: z.int().nullable(),
    metadata: z.record(z.string(), z.string()).nullable(),
    expires_at: time.nullable(),
    grace_ends_at: time.nullable().describe("When a rotated key is revoked by itself."),
    status: z.enum(KEY_STATUSES),
    disabled: z.boolean(),
    revoked_at: time.nullable(),
    revoked_reason: z.string().nullable(),
    replaces: z.string().nullable(),
    replaced_by: z.string().nullable(),
    created_by: z
      .object({ id: z.string(), email: z.string() })
      .nullable()
      .describe("The person who made it, directly or through other keys."),
    created_by_key: z.string().nullable().describe("The key that created, rotated or claimed it."),
    created_at: time,
    last_used_at: time.nullable(),
  })
  .meta({ id: "Key" });

export const keyWithSecretSchema = keySchema.extend({ secret: z.string() }).meta({ id: "KeyWithSecret" });

export type KeyView = z.output<typeof keySchema>;
export type KeyWithSecret = z.output<typeof keyWithSecretSchema>;

/** A key revoked for this reason replaces nothing, so the old key no longer names it in `replaced_by`. */
export const ROTATION_CANCELLED_REASON = "Its rotation was cancelled";

export const KEY_RELATIONS = {
  budget: true,
  workspace: { select: { timeZone: true } },
  createdBy: { select: { id: true, email: true } },
  scopeUses: { select: { lastUsedAt: true } },
  replacements: {
    where: { OR: [{ revokedReason: null }, { revokedReason: { not: ROTATION_CANCELLED_REASON } }] },
    select: { id: true },
    orderBy: { createdAt: "desc" },
  },
} as const satisfies Prisma.ApiKeyInclude;

export type KeyRow = Prisma.ApiKeyGetPayload<{ include: typeof KEY_RELATIONS }>;

export function toKeyView(key: KeyRow): KeyView {
  const now = new Date();
  const revoked = revokedAt(key, now);
  const lastUse = Math.max(0, ...key.scopeUses.map((use) => use.lastUsedAt.getTime()));
  return {
    id: key.id,
    name: key.name,
    mode: key.mode,
    hint: tokenHint(key.mode, key.id),
    project_id: key.projectId,
    scopes: key.scopes as Scope[],
    ip_allowlist: key.ipAllowlist,
    credit_ceiling: key.budget.creditCeiling === null ? null : Number(key.budget.creditCeiling),
    credits_used: Number(key.budget.creditsUsed),
    rate_limit: key.rateLimit ? { limit: key.rateLimit, window_seconds: key.rateWindowSeconds ?? 1 } : null,
    budget: toBudgetView(key.budget, key.workspace.timeZone, now),
    allowed_domains: key.allowedDomains.length > 0 ? key.allowedDomains : null,
    max_request_cost: key.maxRequestCost,
    metadata: key.metadata as KeyView["metadata"],
    expires_at: key.expiresAt?.toISOString() ?? null,
    grace_ends_at: key.graceEndsAt?.toISOString() ?? null,
    status: keyStatus(key, now),
    disabled: key.disabledAt !== null,
    revoked_at: revoked?.toISOString() ?? null,
    revoked_reason: revoked && !key.revokedAt ? GRACE_ENDED_REASON : key.revokedReason,
    replaces: key.replacesId,
    replaced_by: key.replacements[0]?.id ?? null,
    created_by: key.createdBy,
    created_by_key: key.createdByKeyId,
    created_at: key.createdAt.toISOString(),
    last_used_at: lastUse ? new Date(lastUse).toISOString() : null,
  };
}
