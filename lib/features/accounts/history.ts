import { db, type Tx } from "@/lib/base/db/client";
import { NEWEST_FIRST } from "@/lib/base/input/paging";
import { newId } from "@/lib/base/secrets/random";
import { describeDevice } from "./describe-device";
import { MAX_USER_AGENT_LENGTH, type Device, type Person } from "./sessions";
import { methodName } from "./sign-in-methods";

export const HISTORY_DAYS = 90;
export const MAX_LISTED_EVENTS = 200;

/** `{method}` stands for a provider's name or "an email link". */
export const ACCOUNT_EVENTS = {
  signed_in: "Signed in with {method}",
  signed_in_on_new_device: "Signed in with {method} on a new device",
  two_step_failed: "A wrong two-step code was entered",
  two_step_enabled: "Two-step sign-in was turned on",
  two_step_disabled: "Two-step sign-in was turned off",
  two_step_reset: "Two-step sign-in was turned off by the operator",
  recovery_code_used: "A recovery code was used to sign in",
  recovery_codes_replaced: "Your recovery codes were replaced",
  provider_linked: "{method} was linked to your account",
  provider_unlinked: "{method} was unlinked from your account",
  provider_allowed: "{method} was allowed to link again",
  provider_lost_address: "{method} was unlinked because it no longer verifies your address",
  provider_refused: "A sign-in with an unlinked {method} account was refused",
  links_cancelled: "Unused sign-in links were cancelled",
};
export type AccountEventKind = keyof typeof ACCOUNT_EVENTS;

const WORTH_A_LOOK: AccountEventKind[] = ["two_step_failed", "provider_refused", "provider_lost_address"];

export interface NewAccountEvent extends Device {
  kind: AccountEventKind;
  method?: string | null;
}

export interface AccountEventView {
  id: string;
  kind: AccountEventKind;
  description: string;
  is_warning: boolean;
  device: string | null;
  ip: string | null;
  created_at: string;
}

export function describeEvent({ kind, method }: NewAccountEvent): string {
  return ACCOUNT_EVENTS[kind].replace("{method}", () => methodName(method ?? ""));
}

export async function recordAccountEvent(
  tx: Tx,
  userId: string,
  { kind, method, ip, userAgent }: NewAccountEvent,
): Promise<void> {
  await tx.accountEvent.createMany({
    data: {
      id: newId("act"),
      userId,
      kind,
      method,
      ip,
      userAgent: userAgent?.slice(0, MAX_USER_AGENT_LENGTH),
    },
  });
}

/** The person's security history, newest first. */
export async function listAccountEvents(person: Person): Promise<AccountEventView[]> {
  const events = await db().accountEvent.findMany({
    where: { userId: person.id },
    orderBy: NEWEST_FIRST,
    take: MAX_LISTED_EVENTS,
  });
  return events.map((event) => {
    const kind = event.kind as AccountEventKind;
    return {
      id: event.id,
      kind,
      description: describeEvent({ ...event, kind }),
      is_warning: WORTH_A_LOOK.includes(kind),
      device: event.userAgent && describeDevice(event.userAgent).name,
      ip: event.ip,
      created_at: event.createdAt.toISOString(),
    };
  });
}
