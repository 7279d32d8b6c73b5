import type { FastifyReply } from "fastify";
import { admit, type Admission, type AdmissionRequest } from "@/lib/features/admission/admit";
import { Charge } from "@/lib/features/admission/charge";
import { traceIdOf } from "@/lib/base/tracing/request-id";
import { settleIn, type WorkResult } from "@/lib/features/admission/settle";
import { inOneTransaction, transaction, type Tx } from "@/lib/base/db/client";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import { toAppError } from "@/lib/base/errors/to-app-error";
import { Claim, claimOrReplay } from "@/lib/features/idempotency/claim";
import { fingerprint } from "@/lib/features/idempotency/fingerprint";
import {
  openStoredReply,
  toStoredReply,
  type Asker,
  type StoredReply,
} from "@/lib/features/idempotency/private-reply";
import { loggedMessage } from "@/lib/features/admission/logged-text";

export const MAX_IDEMPOTENCY_KEY_LENGTH = 256;
/**
 * Each paid retry of a scrape is checked against the key again, so these refusals can also happen after the work has
 * started.
 */
const REFUSED_KEY = new Set([401, 402, 403]);

export interface Work {
  admission: AdmissionRequest & { id: string };
  /** The key's secret, which alone opens a stored reply that holds another key's. */
  token: string;
  timeLimitMs: number;
  /** The request, for telling a retry from a different request under the same Idempotency-Key. */
  input: unknown;
  /** The work is only database writes, which can commit together with the stored reply. */
  transactional: boolean;
  run(charge: Charge, signal: AbortSignal): Promise<unknown>;
}

export interface Done {
  value: unknown;
  admission: Admission;
}

export function readIdempotencyKey({ request }: FastifyReply): string | undefined {
  const key = request.method === "POST" ? request.headers["idempotency-key"] : undefined;
  if (typeof key === "string" && key.length > MAX_IDEMPOTENCY_KEY_LENGTH) {
    throw invalidFields({ "Idempotency-Key": `Use at most ${MAX_IDEMPOTENCY_KEY_LENGTH} characters.` });
  }
  return typeof key === "string" && key ? key : undefined;
}

export function hangUpSignal({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  const abort = (): void =>
    controller.abort(new AppError("unavailable", "The client closed the connection."));
  if (raw.destroyed) abort();
  raw.once("close", () => raw.writableFinished || abort());
  return controller.signal;
}

/** Admits the request, does its work and settles the charge, once per Idempotency-Key if it carries one. */
export function runAdmitted(
  work: Work,
  reply: FastifyReply,
  idempotencyKey: string | undefined,
): Promise<Done> {
  return idempotencyKey ? runOnce(work, reply, idempotencyKey) : run(work, hangUpSignal(reply));
}

function resultOf(outcome: WorkResult["outcome"], reported: unknown): WorkResult {
  const status = (reported as { http_status?: unknown } | undefined)?.http_status;
  return { outcome, httpStatus: typeof status === "number" ? status : undefined };
}

async function refund(charge: Charge, thrown: unknown): Promise<AppError> {
  const error = toAppError(thrown, traceIdOf(charge.admission.id));
  await charge.settle({ ...resultOf(error.code, error.details), message: loggedMessage(error) });
  return error;
}

async function run(work: Work, signal: AbortSignal): Promise<Done> {
  const charge = await Charge.open(work.admission, work.timeLimitMs);
  try {
    const value = await work.run(charge, signal);
    await charge.settle(resultOf("ok", value));
    return { value, admission: charge.admission };
  } catch (thrown) {
    throw await refund(charge, thrown);
  }
}

async function runOnce(work: Work, reply: FastifyReply, idempotencyKey: string): Promise<Done> {
  // Check the key first, without charging. That tells us the workspace whose saved reply to look for, and replaying one
  // needs no balance.
  const checked = await admit({ ...work.admission, cost: 0 }, { kind: "checked" });
  const request = { ...work.admission, rated: false };
  const claim = await claimOrReplay({
    recordId: fingerprint([
      checked.workspaceId,
      checked.mode,
      reply.request.routeOptions.url,
      idempotencyKey,
    ]),
    fingerprint: fingerprint([reply.request.params, work.input]),
    holderId: request.id,
    waitMs: work.timeLimitMs,
    signal: hangUpSignal(reply),
  });
  if (claim instanceof Claim) return runClaimed({ ...work, admission: request }, claim);

  reply.header("idempotent-replayed", "true");
  const value = await openStoredReply(claim.reply as StoredReply, claim.holderId, askerOf(work));
  return { value, admission: checked };
}

function askerOf({ admission, token }: Work): Asker {
  return { keyId: admission.key.keyId, token };
}

async function runClaimed(work: Work, claim: Claim): Promise<Done> {
  let charge: Charge | undefined;
  try {
    charge = await Charge.open(work.admission, work.timeLimitMs);
    return { value: await runAndStore(work, claim, charge), admission: charge.admission };
  } catch (thrown) {
    // A refusal is not stored, so the same request works after a top-up or with another key; nor is a failure worth retrying.
    const error = charge ? await refund(charge, thrown) : toAppError(thrown);
    const { code, message, details } = error;
    if (!charge || error.retryable || REFUSED_KEY.has(error.status)) await claim.release();
    else
      await transaction((tx) => claim.store(tx, { error: { code, message, details } } satisfies StoredReply));
    throw error;
  } finally {
    claim.stopRenewing();
  }
}

/**
 * Saves the reply and finalizes the charge in one transaction. After a crash, either a retry gets the saved reply or
 * the charge is refunded.
 */
async function runAndStore(work: Work, claim: Claim, charge: Charge): Promise<unknown> {
  const perform = (): Promise<unknown> => work.run(charge, new AbortController().signal);
  const store = async (tx: Tx, value: unknown): Promise<unknown> => {
    await claim.store(tx, toStoredReply(value, askerOf(work)));
    await settleIn(tx, charge.settlements(resultOf("ok", value)));
    return value;
  };
  if (work.transactional) return inOneTransaction(async (tx) => store(tx, await perform()));
  const value = await perform();
  return transaction((tx) => store(tx, value));
}
