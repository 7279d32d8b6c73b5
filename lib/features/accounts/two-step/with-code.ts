import { z } from "zod";
import { db, lockName, transaction, type Tx } from "@/lib/base/db/client";
import type { TwoStep } from "@/lib/base/db/generated/client";
import { throttle } from "@/lib/base/db/throttle";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { recordAccountEvent } from "../history";
import type { Person } from "../sessions";
import { periodOfCode } from "./authenticator";
import { spendRecoveryCode } from "./recovery-codes";

// Counted per person, so a fresh sign-in buys no more guesses.
const ATTEMPT_LIMITS = [
  { limit: 10, windowSeconds: 15 * 60, what: "two-step attempts" },
  { limit: 50, windowSeconds: 24 * 60 * 60, what: "two-step attempts today" },
];

const codeInput = z.strictObject({
  code: z
    .string()
    .max(100)
    .overwrite((code) => code.normalize("NFKC").replace(/[\s\p{Pd}]/gu, ""))
    .regex(/^(\d{6}|[a-z\d]{16})$/i, "Enter the six digits from your app, or a complete recovery code."),
});

/** Changes to one person's two-step state happen one at a time. */
export async function lockTwoStep(tx: Tx, userId: string): Promise<TwoStep | null> {
  await lockName(tx, `two-step:${userId}`);
  return tx.twoStep.findUnique({ where: { userId } });
}

async function spendAppCode(tx: Tx, twoStep: TwoStep, code: string): Promise<void> {
  const period = periodOfCode(twoStep, code);
  if (period === null) {
    throw invalidFields({ code: "That code is not right. Check that your device's clock is correct." });
  }
  if (period <= twoStep.lastPeriod) {
    throw invalidFields({ code: "That code has been used. Wait for your app to show the next one." });
  }
  await tx.twoStep.update({ where: { userId: twoStep.userId }, data: { lastPeriod: period } });
}

/** Runs `work` in the transaction that uses up a valid code, provided two-step is in the `expected` state. */
export async function withCode<Result>(
  person: Person,
  input: unknown,
  expected: "being set up" | "on",
  work: (tx: Tx, spent: "app" | "recovery") => Promise<Result>,
): Promise<Result> {
  const { code } = parseInput(codeInput, input);
  for (const rule of ATTEMPT_LIMITS) await throttle(person.id, rule);
  const attempt = transaction(async (tx) => {
    const twoStep = await lockTwoStep(tx, person.id);
    if (!twoStep || (twoStep.confirmedAt ? "on" : "being set up") !== expected) {
      throw new AppError("conflict", `Two-step sign-in is not ${expected}. Reload the page.`);
    }
    const fromApp = /^\d{6}$/.test(code);
    if (fromApp) await spendAppCode(tx, twoStep, code);
    else if (!(await spendRecoveryCode(tx, person.id, code))) {
      throw invalidFields({ code: "That recovery code is not right, or has been used." });
    }
    return work(tx, fromApp ? "app" : "recovery");
  });
  return attempt.catch(async (error: unknown) => {
    // Recorded out here, because the transaction that met the wrong code has been rolled back.
    if (expected === "on" && error instanceof AppError && error.details.fields?.code)
      await recordAccountEvent(db(), person.id, { ...person, kind: "two_step_failed" });
    throw error;
  });
}
