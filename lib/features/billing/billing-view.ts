import type { PlanName } from "@/lib/base/config/pricing";
import type { PaymentKind, PaymentStatus } from "@/lib/base/db/generated/enums";

export interface SubscriptionView {
  /** After a downgrade, not yet the workspace's plan. */
  next_plan: PlanName;
  next_cents: number | null;
  cancel_at: string | null;
  renewal_failed: boolean;
  open_invoice_url: string | null;
  /** Roughly what each higher plan would cost and add for the rest of this period. */
  upgrades: { plan: PlanName; cents: number; credits: number }[];
}

export interface AutoTopUpView {
  state: "on" | "off" | "paused";
  below: number;
  cents: number;
  monthly_cap_cents: number;
  cents_this_month: number;
}

export interface PaymentView {
  id: string;
  kind: PaymentKind;
  status: PaymentStatus;
  cents: number;
  credits: number;
}

export interface BillingView {
  balance: number;
  plan: PlanName;
  plan_set_by_operator: boolean;
  plan_credits: number;
  /** When the plan credits lapse, and how many replace them. */
  renewal: { at: string; credits: number } | null;
  has_free_allowance: boolean;
  credits_per_day: number;
  runs_out_at: string | null;
  low_balance_below: number;
  low_balance_follows_plan: boolean;
  subscription: SubscriptionView | null;
  auto_top_up: AutoTopUpView | null;
  /** Only for those who manage billing, like `payments`. */
  card: string | null;
  payments: PaymentView[];
}
