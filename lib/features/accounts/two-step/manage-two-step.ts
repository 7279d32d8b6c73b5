import { encode } from "uqr";
import { db, transaction, type Tx } from "@/lib/base/db/client";
import type { TwoStep } from "@/lib/base/db/generated/client";
import { AppError } from "@/lib/base/errors/app-error";
import type { Person } from "../sessions";
import { announceChange } from "./announce-change";
import { newAuthenticator, revealSecret } from "./authenticator";
import { issueRecoveryCodes } from "./recovery-codes";
import { lockTwoStep, withCode } from "./with-code";

export interface TwoStepSetUp {
  /** For typing into the app by hand. */
  secret: string;
  /** The `otpauth:` address that the QR code holds. */
  uri: string;
  /** Rows of the QR code, true for dark. */
  qr: boolean[][];
}

async function trustThisDevice(tx: Tx, person: Person): Promise<void> {
  await tx.session.updateMany({ where: { id: person.sessionId }, data: { twoStepPassedAt: new Date() } });
}

function toSetUp(twoStep: TwoStep, person: Person): TwoStepSetUp {
  const { secret, uri } = revealSecret(twoStep, person.email);
  return { secret, uri, qr: encode(uri, { border: 3 }).data };
}

/** The set-up that this device began and has not finished, so that a reload shows the code already scanned. */
export async function resumeTwoStep(person: Person): Promise<TwoStepSetUp | null> {
  const where = { userId: person.id, confirmedAt: null, setUpSessionId: person.sessionId };
  const begun = await db().twoStep.findUnique({ where });
  return begun && toSetUp(begun, person);
}

/**
 * Nothing about signing in changes until `confirmTwoStep` has seen a code made from the secret. Beginning again on the
 * same device keeps the secret. Another device gets a new one, because an intruder may have seen the first.
 */
export async function beginTwoStep(person: Person): Promise<TwoStepSetUp> {
  const userId = person.id;
  const twoStep = await transaction(async (tx) => {
    const current = await lockTwoStep(tx, userId);
    if (current?.confirmedAt) throw new AppError("conflict", "Two-step sign-in is already on.");
    if (current?.setUpSessionId === person.sessionId) return current;
    const fresh = { sealedSecret: newAuthenticator(person).sealedSecret, setUpSessionId: person.sessionId };
    return tx.twoStep.upsert({ where: { userId }, create: { userId, ...fresh }, update: fresh });
  });
  return toSetUp(twoStep, person);
}

/** Turns two-step on and returns the recovery codes. Every other device must now give a code. */
export function confirmTwoStep(person: Person, input: unknown): Promise<string[]> {
  return withCode(person, input, "being set up", async (tx) => {
    await tx.twoStep.update({ where: { userId: person.id }, data: { confirmedAt: new Date() } });
    await tx.session.updateMany({ where: { userId: person.id }, data: { twoStepPassedAt: null } });
    await trustThisDevice(tx, person);
    await announceChange(tx, person, "two_step_enabled");
    return issueRecoveryCodes(tx, person.id);
  });
}

/** The second step of signing in, with a code from the app or a recovery code. */
export function passTwoStep(person: Person, input: unknown): Promise<void> {
  return withCode(person, input, "on", async (tx, spent) => {
    await trustThisDevice(tx, person);
    if (spent === "recovery") await announceChange(tx, person, "recovery_code_used");
  });
}

export function replaceRecoveryCodes(person: Person, input: unknown): Promise<string[]> {
  return withCode(person, input, "on", async (tx) => {
    await announceChange(tx, person, "recovery_codes_replaced");
    return issueRecoveryCodes(tx, person.id);
  });
}

/** Allowed even where a workspace requires it, as the way to move to a new app. That workspace is shut meanwhile. */
export function disableTwoStep(person: Person, input: unknown): Promise<void> {
  return withCode(person, input, "on", async (tx) => {
    await tx.twoStep.delete({ where: { userId: person.id } });
    // A device stopped at the code would otherwise be let in.
    await tx.session.deleteMany({ where: { userId: person.id, twoStepPassedAt: null } });
    await announceChange(tx, person, "two_step_disabled");
  });
}
