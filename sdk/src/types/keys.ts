import type { PageParams } from "./paging.js";

export type Mode = "live" | "test";
export type Scope = "scrape" | "serp" | "parse" | "stream" | "jobs" | "billing" | "admin";
export type KeyStatus = "active" | "disabled" | "expired" | "revoked" | "unclaimed";

export interface BudgetParams {
  credits: number;
  /** A calendar period in the workspace's time zone. Weeks begin on Monday. */
  period: "day" | "week" | "month";
}

export interface Budget extends BudgetParams {
  used: number;
  resets_at: string;
}

export interface Key {
  id: string;
  name: string;
  mode: Mode;
  hint: string;
  project_id: string;
  scopes: Scope[];
  ip_allowlist: string[];
  credit_ceiling: number | null;
  credits_used: number;
  rate_limit: { limit: number; window_seconds: number } | null;
  budget: Budget | null;
  allowed_domains: string[] | null;
  max_request_cost: number | null;
  metadata: Record<string, string> | null;
  expires_at: string | null;
  grace_ends_at: string | null;
  status: KeyStatus;
  disabled: boolean;
  revoked_at: string | null;
  revoked_reason: string | null;
  replaces: string | null;
  replaced_by: string | null;
  /** The person who made it, directly or through other keys. */
  created_by: { id: string; email: string } | null;
  /** The key that created, rotated or claimed it. */
  created_by_key: string | null;
  created_at: string;
  last_used_at: string | null;
}

/** What a key may know of itself. */
export type OwnKey = Omit<Key, "created_by" | "created_by_key">;

export interface KeyWithSecret extends Key {
  /** Shown this once. */
  secret: string;
}

export interface KeyFamily {
  /** Keys that are not revoked. */
  key_count: number;
  enabled_key_count: number;
  /** Up to 100 of them. */
  keys: Key[];
  invitation_count: number;
}

export interface StoppedFamily {
  disabled_keys: number;
  withdrawn_invitations: number;
}

export interface CreateKeyParams {
  name: string;
  mode: Mode;
  scopes: Scope[];
  project_id?: string;
  ip_allowlist?: string[] | null;
  credit_ceiling?: number | null;
  expires_at?: string | Date | null;
  rate_limit?: { limit: number; window_seconds?: number } | null;
  budget?: BudgetParams | null;
  /** Hosts that the key may fetch, each with its subdomains. */
  allowed_domains?: string[] | null;
  max_request_cost?: number | null;
  /** Up to 20 pairs of text. Setting it replaces all of them. */
  metadata?: Record<string, string> | null;
}

/** Only the fields given change, and null lifts a restriction. */
export interface UpdateKeyParams extends Partial<Omit<CreateKeyParams, "mode">> {
  disabled?: boolean;
}

export interface RotateKeyParams {
  /** Without it, the old key lives until it is revoked. */
  grace_seconds?: number | null;
  expires_at?: string | Date | null;
}

export interface RevokeKeyParams {
  reason?: string;
}

export interface ListKeysParams extends PageParams {
  mode?: Mode;
  status?: KeyStatus;
  project_id?: string;
  created_by?: string;
  created_by_key?: string;
  q?: string;
}
