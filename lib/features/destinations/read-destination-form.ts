import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Actor, UserActor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import type { KeyDestination } from "@/lib/base/db/generated/client";
import { throttle } from "@/lib/base/db/throttle";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { UnsealError } from "@/lib/base/secrets/seal";
import { openCredentials } from "./sealed-values";
import type { Fields, Service } from "./services/service";
import { serviceOf, tryService } from "./try-service";

const CHECKS = { limit: 60, windowSeconds: 600, what: "destination checks" };

/** By field name. When editing, an empty credential is kept, and null removes one that is optional. */
export type DestinationForm = Record<string, string | null | undefined>;
const formSchema = z.record(z.string().max(80), z.string().max(10_000).nullish());

/** A destination is approved by a person, so not even the system may set one up. */
export function authorizeOwner(actor: Actor): asserts actor is UserActor {
  authorize(actor, "destinations.manage");
  if (actor.kind !== "user")
    throw new AppError("forbidden", "Only a signed-in owner can set up a destination.");
}

export function throttleChecks(actor: Actor): Promise<void> {
  return throttle(actor.workspaceId, CHECKS);
}

/** Without the empty fields, and without the quotes and invisible characters that copying adds. */
function tidy(form: DestinationForm): Fields {
  const entries = Object.entries(form).map(([name, text]) => [
    name,
    text
      ?.replace(/[\u200B\uFEFF]/g, "")
      .trim()
      .replace(/^["'`<“](.*)["'`>”]$/, "$1")
      .trim(),
  ]);
  return Object.fromEntries(entries.filter(([, text]) => text)) as Fields;
}

export function splitFields(service: Service, given: Fields): { settings: Fields; credentials: Fields } {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  const isCredential = ([name]: [string, unknown]): boolean => service.credentialNames.includes(name);
  return {
    settings: Object.fromEntries(entries.filter((entry) => !isCredential(entry))),
    credentials: Object.fromEntries(entries.filter(isCredential)),
  };
}

export function readNewFields(service: Service, input: unknown): Fields {
  return parseInput(service.fields, tidy(parseInput(formSchema, input)));
}

function storedCredentials(destination: KeyDestination): Fields {
  try {
    return openCredentials(destination);
  } catch (error) {
    if (error instanceof UnsealError) return {};
    throw error;
  }
}

/** Stored credentials serve only the place that they were given for. Otherwise an edit could send them anywhere. */
export function readEditedFields(destination: KeyDestination, input: unknown): Fields {
  const service = serviceOf(destination);
  const form = parseInput(formSchema, input);
  const typed = tidy(form);
  const kept = Object.entries(storedCredentials(destination)).filter(
    ([name]) => !typed[name] && form[name] !== null,
  );
  const given = parseInput(service.fields, { ...typed, ...Object.fromEntries(kept) });
  if (kept.length === 0 || isDeepStrictEqual(splitFields(service, given).settings, destination.settings))
    return given;
  const message = "Enter this again, because you changed where the secret goes.";
  throw invalidFields(Object.fromEntries(kept.map(([name]) => [name, message])));
}

/** Tries the fields on the service itself. Returns what the check had to add. */
export async function requireWorking(actor: Actor, service: Service, given: Fields): Promise<string | null> {
  await throttleChecks(actor);
  const checked = await tryService(service, given, (_service, _given, signal) =>
    service.check(given, signal),
  );
  if (checked.ok) return checked.value;
  const { message, details } = checked.error;
  if (details.field && (details.field !== "address" || given.address))
    throw invalidFields({ [details.field]: message });
  throw new AppError("invalid_request", `The check failed, so nothing was saved. ${message}`);
}
