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

export interface KeyFilters {
  mode?: Mode;
  status?: KeyStatus;
  hide_revoked?: boolean;
  expiring_within_days?: number;
  unused_for_days?: number;
  breaks_rules?: boolean;
  /** By default the newest key is first. */
  sort?: "created" | "name" | "spend" | "last_used" | "expiry";
  project_id?: string;
  created_by?: string;
  created_by_key?: string;
  q?: string;
}

export interface ListKeysParams extends KeyFilters, PageParams {}

export interface BulkKeysParams {
  /** Up to 1,000. */
  ids: string[];
  action: "disable" | "enable" | "revoke";
  reason?: string;
}

export interface ChangedKeys {
  /** Keys that were already in that state are not counted. */
  changed: number;
  data: Key[];
}

/** What a new live key must have. */
export interface KeyRules {
  max_lifetime_days: number | null;
  /** A budget or a credit ceiling. */
  require_spending_limit: boolean;
}

export interface Replay {
  from: string;
  to: string;
  /** False when only the newest part of the log, since `from`, was read. */
  complete: boolean;
  /** The requests that were replayed: those that were let through at the time. */
  requests: number;
  already_refused: number;
  refused: number;
  by_code: Record<string, number>;
  /** The commonest reasons. `value` is the address, scope or domain that is not allowed. */
  causes: { code: string; value: string | null; requests: number }[];
  /** The newest of the refused requests. */
  examples: {
    trace_id: string;
    created_at: string;
    key_id: string;
    code: string;
    scope: string;
    ip: string | null;
    domain: string | null;
    cost: number;
  }[];
}
