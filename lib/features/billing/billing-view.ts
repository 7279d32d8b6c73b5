import type { PlanName } from "@/lib/base/config/pricing";
import type { PaymentKind, PaymentStatus } from "@/lib/base/db/generated/enums";

export interface SubscriptionView {
  /** After a downgrade, not yet the workspace's plan. */
  next_plan: PlanName;
  next_cents: number | null;
  /** The subscriber's own monthly price for the plan that is paid for. Both prices are before discounts and tax. */
  own_cents: number | null;
  discounted: boolean;
  /** What renewals charge. Only for those who manage billing. */
  card: string | null;
  /** The period that was paid for is over and the next is not paid, so cancelling takes effect at once. */
  renewal_unpaid: boolean;
  cancel_at: string | null;
  renewal_failed: boolean;
  open_invoice_url: string | null;
  /** The higher plans, with an estimate for the rest of this period. What is charged comes from `quotePlanChange`. */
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

/** Who invoices are made out to. */
export interface CompanyView {
  name: string | null;
  address: string[];
  tax_ids: string | null;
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
  /** Whether tax is added to the prices. */
  taxed: boolean;
  /** What automatic top-ups charge. Only for those who manage billing, like the fields after it. */
  card: string | null;
  company: CompanyView | null;
  finance_email: string | null;
  payments: PaymentView[];
}
