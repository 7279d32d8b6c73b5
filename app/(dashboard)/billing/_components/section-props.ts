import type { BillingView } from "@/lib/features/billing/billing-view";

export interface SectionProps {
  workspaceId: string;
  billing: BillingView;
  /** The viewer is an owner, and Stripe is set up. */
  mayPay: boolean;
}
