import { db } from "@/lib/base/db/client";
import { log } from "@/lib/base/log/logger";
import { redactSecrets } from "@/lib/base/log/redact";

const TITLES = {
  key: "Stripe refuses the secret key",
  prices: "A plan's price is missing in Stripe, or differs from the one on sale",
  portal: "Stripe's customer portal cannot be opened",
  top_up: "Stripe refuses to open Checkout for a top-up",
  subscribe: "Stripe refuses to open Checkout for a plan",
  auto_top_up: "Stripe refuses the invoice of an automatic top-up",
} as const;

export type SetupStepName = keyof typeof TITLES;

const MAX_MESSAGE_LENGTH = 1000;

/** Stripe's messages can quote part of the secret key. */
function withoutKeys(message: string): string {
  return redactSecrets(message.replace(/\b[sr]k_\S+/g, "[the key]")).slice(0, MAX_MESSAGE_LENGTH);
}

/** Records a refusal that only the operator can mend. `reason` is for the operator, and is never shown to a customer. */
export async function reportSetupProblem(step: SetupStepName, reason: string): Promise<void> {
  const message = withoutKeys(reason);
  log.error({ step }, `${TITLES[step]}: ${message}`);
  const now = new Date();
  await db().billingProblem.upsert({
    where: { step },
    create: { step, message, firstSeenAt: now, lastSeenAt: now },
    update: { message, lastSeenAt: now, refusals: { increment: 1 } },
  });
}

/** Call when these steps have just worked. */
export async function clearSetupProblems(...steps: SetupStepName[]): Promise<void> {
  await db().billingProblem.deleteMany({ where: { step: { in: steps } } });
}

export interface SetupProblem {
  step: string;
  title: string;
  message: string;
  refusals: number;
  first_seen_at: string;
  last_seen_at: string;
}

/** What stops customers from paying. Checks no permission, so it is for the operator only. */
export async function listSetupProblems(): Promise<SetupProblem[]> {
  const problems = await db().billingProblem.findMany({ orderBy: { firstSeenAt: "asc" } });
  return problems.map(({ step, message, refusals, firstSeenAt, lastSeenAt }) => ({
    step,
    title: TITLES[step as SetupStepName],
    message,
    refusals,
    first_seen_at: firstSeenAt.toISOString(),
    last_seen_at: lastSeenAt.toISOString(),
  }));
}
