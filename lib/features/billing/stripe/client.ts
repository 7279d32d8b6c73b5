import Stripe from "stripe";
import { billingSettings } from "@/lib/base/config/billing";
import { AppError } from "@/lib/base/errors/app-error";
import { log } from "@/lib/base/log/logger";
import { clearSetupProblems, reportSetupProblem, type SetupStepName } from "./setup-problems";

const TIMEOUT_MS = 15_000;

/** For a question that a person is waiting on and that can do without an answer. */
export const IMPATIENT: Stripe.RequestOptions = { timeout: 4000, maxNetworkRetries: 0 };

export const STRIPE_UNSET =
  "Stripe is not set up on this server, so you cannot pay here. To get more credits, ask whoever runs this service.";

const OPERATOR_MUST_MEND =
  "Nothing was charged, and the problem has been reported to whoever runs this service.";

const clients = new WeakMap<object, Stripe>();

export function isStripeConfigured(): boolean {
  return billingSettings().STRIPE_SECRET_KEY !== undefined;
}

function addressOf(apiUrl: string): Pick<Stripe.StripeConfig, "host" | "port" | "protocol"> {
  const { hostname, port, protocol } = new URL(apiUrl);
  const plain = protocol === "http:";
  return { host: hostname, port: port || (plain ? 80 : 443), protocol: plain ? "http" : "https" };
}

export function stripe(): Stripe["v1"] {
  const settings = billingSettings();
  if (!settings.STRIPE_SECRET_KEY) throw new AppError("not_configured", STRIPE_UNSET);
  const client =
    clients.get(settings) ??
    new Stripe(settings.STRIPE_SECRET_KEY, {
      timeout: TIMEOUT_MS,
      telemetry: false,
      ...(settings.STRIPE_API_URL && addressOf(settings.STRIPE_API_URL)),
    });
  clients.set(settings, client);
  return client.v1;
}

/** Stripe's own messages are for the operator's log: they can quote part of the secret key. */
async function explain(error: Stripe.errors.StripeError): Promise<AppError> {
  log.warn({ type: error.type, code: error.code, request_id: error.requestId }, `Stripe: ${error.message}`);
  switch (error.type) {
    case "StripeAuthenticationError":
    case "StripePermissionError":
      await reportSetupProblem("key", error.message);
      return new AppError("not_configured", `Stripe refused this server's key. ${OPERATOR_MUST_MEND}`);
    case "StripeInvalidRequestError":
      return new AppError("conflict", "Stripe refused the request. Reload the page and try again.");
    default:
      return new AppError("unavailable", "Stripe is not answering. Try again in a few minutes.");
  }
}

/** Runs `work`, turning Stripe's failures into ones that an owner can be shown. */
export async function explainingStripe<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof Stripe.errors.StripeError ? await explain(error) : error;
  }
}

export function notSetUp(): AppError {
  return new AppError(
    "not_configured",
    `Payments are not fully set up on this server. ${OPERATOR_MUST_MEND}`,
  );
}

/** For a request that holds nothing an owner chose, so that only the Stripe account's set-up can make Stripe refuse it. */
export async function blamingSetup<Result>(step: SetupStepName, request: Promise<Result>): Promise<Result> {
  try {
    const result = await request;
    await clearSetupProblems(step, "key");
    return result;
  } catch (error) {
    if (!(error instanceof Stripe.errors.StripeInvalidRequestError)) throw error;
    await reportSetupProblem(step, error.message);
    throw notSetUp();
  }
}

/** Resolves to null where Stripe has no such object. */
export async function orMissing<Found>(request: Promise<Found>): Promise<Found | null> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof Stripe.errors.StripeError && error.code === "resource_missing") return null;
    throw error;
  }
}
