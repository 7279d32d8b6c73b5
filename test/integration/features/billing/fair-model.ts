// What a customer is owed, stated without looking at the product: it reads only Stripe's books and what was spent.
import type { Account, Invoice } from "@/test/fakes/stripe/account";

const MONTHLY_CREDITS = { hypedata_pro: 100_000, hypedata_scale: 1_000_000 };
const CREDITS_PER_CENT = 10;
const GRACE_SECONDS = 7 * 86_400;

interface Month {
  subscription: string;
  start: number;
  end: number;
  /** Not spent. They count towards the balance only while the month runs. */
  unused: number;
  /** Refunded after they were spent, and so taken from the rest of the balance. */
  refundedAfterSpending: number;
}

export class FairBooks {
  /** Credits that never lapse. Below zero it is a debt. */
  private lasting = 0;
  private month: Month | undefined;
  private readonly months: Month[] = [];
  private readonly purchases = new Map<Invoice, { credits: number; takenBack: number; month?: Month }>();
  /** What has come up, so that a test can insist on having seen the hard cases. */
  readonly seen = new Set<string>();

  constructor(
    private readonly stripe: Account,
    private readonly customer: string,
  ) {}

  get balance() {
    return this.lasting + this.planCredits;
  }

  get planCredits() {
    return this.month?.unused ?? 0;
  }

  spend(credits: number) {
    const fromPlan = Math.min(credits, this.planCredits);
    if (this.month) this.month.unused -= fromPlan;
    this.lasting -= credits - fromPlan;
  }

  /** Returns the invoices that have been paid since the last reading. */
  readStripe() {
    const paid = this.stripe.invoices.filter(
      (invoice) =>
        invoice.customer === this.customer && invoice.status === "paid" && !this.purchases.has(invoice),
    );
    for (const invoice of paid) this.buy(invoice);
    if (
      this.month &&
      this.stripe.now >= Math.min(this.month.end + GRACE_SECONDS, this.endOf(this.month.subscription))
    ) {
      this.month = undefined;
    }
    this.repayDebt();
    for (const invoice of this.purchases.keys()) this.followRefunds(invoice);
    this.repayDebt();
    return paid;
  }

  private endOf(subscription: string) {
    return this.stripe.subscriptions.find(({ id }) => id === subscription).endedAt ?? Infinity;
  }

  /** Every payment buys its credits once, at the list price, whatever tax and discounts made of the total. */
  private buy(invoice: Invoice) {
    const { subscription, paidAt } = invoice;
    const { amount, plan } = invoice.lines.at(-1);
    let credits = plan ? MONTHLY_CREDITS[plan.price.product] : amount * CREDITS_PER_CENT;
    let month = this.months.find((one) => one.subscription === subscription && one.end === plan.end);
    if (plan?.prorated) {
      credits = Math.floor(
        (credits - MONTHLY_CREDITS.hypedata_pro) * ((month.end - plan.start) / (month.end - month.start)),
      );
      this.seen.add("upgrade");
    }
    const tooLate = plan && paidAt > Math.min(plan.end, this.endOf(subscription));
    if (tooLate) this.seen.add("paid after the end");
    if (!plan || tooLate) month = undefined;
    else if (!month) {
      this.month = month = {
        subscription,
        start: plan.start,
        end: plan.end,
        unused: 0,
        refundedAfterSpending: 0,
      };
      this.months.push(month);
    }
    this.purchases.set(invoice, { credits, takenBack: 0, month });
    this.change(month, credits);
  }

  /** Money that goes back takes its share of the credits with it, and brings them back if it returns. */
  private followRefunds(invoice: Invoice) {
    const purchase = this.purchases.get(invoice);
    const charge = this.stripe.charges.find(({ intent }) => intent === invoice.intent);
    if (!charge) return;
    const returned = [...this.stripe.refunds, ...this.stripe.disputes]
      .filter((one) => one.charge === charge.id && one.status !== "failed" && one.status !== "won")
      .reduce((sum, { amount }) => sum + amount, 0);
    const takenBack = Math.floor((purchase.credits * Math.min(returned, charge.amount)) / charge.amount);
    this.change(purchase.month, purchase.takenBack - takenBack);
    purchase.takenBack = takenBack;
  }

  /** Refunding a month costs the customer only what they had spent of it. */
  private change(month: Month | undefined, credits: number) {
    if (!month) return void (this.lasting += credits);
    const ofBalance =
      credits < 0 ? Math.min(0, credits + month.unused) : Math.min(credits, month.refundedAfterSpending);
    month.unused += credits - ofBalance;
    month.refundedAfterSpending -= ofBalance;
    this.lasting += ofBalance;
  }

  /** A debt is repaid once, by the next credits to arrive. */
  private repayDebt() {
    const repaid = Math.min(-this.lasting, this.planCredits);
    if (repaid <= 0) return;
    this.month.unused -= repaid;
    this.lasting += repaid;
    this.seen.add("debt repaid from a plan");
  }
}
