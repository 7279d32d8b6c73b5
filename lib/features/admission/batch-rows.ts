import type { Mode } from "@/lib/base/input/fields";

// These mirror the types in sql/admission-types.sql, which explains each field.

export interface RequestRow {
  id: string;
  at_ms: number;
  digest: string;
  scope: string;
  ip: string | null;
  cost: number;
  verdict: string;
  rated: boolean;
  metered: boolean;
  endpoint: string;
  target: string | undefined;
  domain: string;
  batch_id: string | undefined;
  settle_within_ms: number | undefined;
  noted: boolean;
  in_query: boolean | undefined;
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
    reason?: string;
    expired_at?: string;
    wait_us?: number;
    credit_ceiling?: number;
    credits_used?: number;
  } | null;
}

export interface SettlementRow {
  id: string;
  at_ms: number;
  key_id: string;
  outcome?: string;
  refund: boolean;
  even_if_settled: boolean;
  latency_ms?: number;
  http_status?: number;
}

export interface BatchResult {
  /** Null for an unknown key. */
  decisions: (Decision | null)[];
  settled: ("changed" | "unchanged" | "busy")[];
}
