import type { Mode } from "@/lib/base/input/fields";
import type { Period } from "@/lib/features/budgets/periods";

// These mirror the types in sql/admission-types.sql, which explains each field.

export interface RequestRow {
  id: string;
  at_ms: number;
  digest: string;
  scope: string;
  ip: string | null;
  cost: number;
  paid: number | undefined;
  verdict: string;
  message: string | undefined;
  rated: boolean;
  metered: boolean;
  endpoint: string;
  target: string | undefined;
  domain: string | undefined;
  tag: string | undefined;
  batch_id: string | undefined;
  settle_within_ms: number | undefined;
  noted: true | undefined;
  in_query: boolean | undefined;
  user_agent: string | undefined;
  wants_metadata: boolean | undefined;
}

export interface Decision {
  outcome: string;
  key_id: string;
  workspace_id: string;
  mode: Mode;
  charged: number;
  balance: number;
  detail: {
    revoked_at?: string;
    reason?: string | null;
    expired_at?: string;
    wait_us?: number;
    credit_ceiling?: number;
    credits_used?: number;
    max_request_cost?: number;
    level?: "key" | "project";
    credits?: number;
    period?: Period;
    used?: number;
    resets_at?: string;
  } | null;
  rate: { limit: number; remaining: number; reset_us: number } | null;
  replacement: { replaced_at: string; ends_at: string | null } | null;
  allowed_domains: string[] | null;
  metadata: Record<string, string> | null;
}

export interface SettlementRow {
  id: string;
  at_ms: number;
  key_id: string;
  outcome?: string;
  message?: string;
  refund: boolean;
  even_if_settled: boolean;
  latency_ms?: number;
  http_status?: number;
}

export type SettlementAnswer = "changed" | "unchanged" | "busy";

export interface BatchResult {
  /** Null for an unknown key. */
  decisions: (Decision | null)[];
  settled: SettlementAnswer[];
}
