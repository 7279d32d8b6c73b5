import { serverSettings } from "@/lib/base/config/server";
import type { Tx } from "@/lib/base/db/client";
import type { Fact } from "@/lib/base/mail/mail";
import { queueMail } from "@/lib/features/notifications/queue-mail";
import { describeDevice } from "./describe-device";
import { describeEvent, recordAccountEvent, type NewAccountEvent } from "./history";

const IF_NOT_YOU =
  "If this was not you, open your account page, sign out the devices and unlink the accounts that you do not recognize, and tell your workspace's owners.";

/** Adds the event to the person's history and mails them about it, since someone else may have caused it. */
export async function reportAccountEvent(
  tx: Tx,
  user: { id: string; email: string },
  event: NewAccountEvent,
  { heading = describeEvent(event), facts = [] }: { heading?: string; facts?: Fact[] } = {},
): Promise<void> {
  await recordAccountEvent(tx, user.id, event);
  await queueMail(tx, {
    to: user.email,
    subject: heading,
    heading,
    paragraphs: [IF_NOT_YOU],
    facts: [
      { label: "Account", value: user.email },
      ...facts,
      ...(event.userAgent ? [{ label: "Device", value: describeDevice(event.userAgent).name }] : []),
      ...(event.ip ? [{ label: "IP address", value: event.ip }] : []),
      { label: "Time", value: new Date().toUTCString() },
    ],
    button: { label: "Review your account", url: `${serverSettings().APP_URL}/account` },
  });
}
