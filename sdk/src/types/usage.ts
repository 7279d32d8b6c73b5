import type { Mode } from "./keys.js";

export type Interval = "15m" | "hour" | "day" | "week" | "month";

export interface UsageParams {
  from?: string | Date;
  to?: string | Date;
  /** How far back to go when there is no `from`. */
  range?: "1h" | "24h" | "7d" | "30d" | "90d" | "13mo";
  interval?: Interval | "auto";
  tz?: string;
  mode?: Mode;
  key_id?: string;
  project_id?: string;
  endpoint?: string;
  outcome?: string;
  domain?: string;
  tag?: string;
}

export interface UsageFigures {
  requests: number;
  credits: number;
  errors: number;
  refunded: number;
  latency_p50_ms: number | null;
  latency_p95_ms: number | null;
  latency_p99_ms: number | null;
}

export interface Usage {
  from: string;
  to: string;
  interval: Interval;
  tz: string;
  mode: Mode;
  total: UsageFigures;
  series: (UsageFigures & { start: string; end: string })[];
}

export interface Balance {
  balance: number;
  plan: "free" | "pro" | "scale" | "enterprise";
  plan_credits: number;
  period_ends_at: string | null;
}
