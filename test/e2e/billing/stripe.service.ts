import { startStripe } from "@/test/fakes/stripe/start-stripe";
import type { Service } from "../support/global-setup";

export default async function start(): Promise<Service> {
  const stripe = await startStripe();
  // A delivery that the server misses while it stops is of no interest to any test.
  stripe.account.onEvent = (event) => void stripe.deliver(event).catch(() => undefined);
  return { settings: { ...stripe.env, STRIPE_TAX: "true" }, stop: () => stripe.close() };
}
