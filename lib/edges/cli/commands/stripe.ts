import type { Command } from "commander";
import type { SetupReport } from "@/lib/features/billing/stripe/set-up-stripe";
import { printResult } from "../output";

function describe({ steps, webhook_secret: secret }: SetupReport): string {
  const lines = steps.map(({ what, outcome, id, note }) => `${what}: ${outcome} (${note ?? id})`);
  if (secret)
    lines.push(
      "",
      "Set this and restart the server. It is shown only now.",
      `STRIPE_WEBHOOK_SECRET=${secret}`,
    );
  return lines.join("\n");
}

export function addStripeCommand(program: Command): void {
  program
    .command("stripe")
    .description("manage the Stripe account")
    .command("setup")
    .description("create the products, prices, portal configuration and webhook endpoint; safe to repeat")
    .action(async (_options: object, command: Command) => {
      const { setUpStripe } = await import("@/lib/features/billing/stripe/set-up-stripe");
      const report = await setUpStripe();
      printResult(command, report, describe(report));
    });
}
