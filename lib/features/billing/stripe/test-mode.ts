import { billingSettings } from "@/lib/base/config/billing";
import { isLoopbackUrl } from "@/lib/base/config/mail";
import { serverSettings } from "@/lib/base/config/server";

/** For the operator. */
export const TEST_KEY_WARNING =
  "STRIPE_SECRET_KEY is a test key and APP_URL is not a loopback address, so anyone who can sign up can buy real credits with a test card. Use a live key.";

/** True when people on other machines can pay with Stripe's test cards. */
export function acceptsTestCardsPublicly(): boolean {
  const isTestKey = /^[sr]k_test_/.test(billingSettings().STRIPE_SECRET_KEY ?? "");
  return isTestKey && !isLoopbackUrl(new URL(serverSettings().APP_URL));
}
