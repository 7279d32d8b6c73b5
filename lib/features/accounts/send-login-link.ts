import ipaddr from "ipaddr.js";
import { z } from "zod";
import { mailSettings } from "@/lib/base/config/mail";
import { throttle } from "@/lib/base/db/throttle";
import { AppError } from "@/lib/base/errors/app-error";
import { emailAddress } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { log } from "@/lib/base/log/logger";
import type { MailContent } from "@/lib/base/mail/mail";
import { sendMail } from "@/lib/base/mail/send-mail";
import { createLoginLink, LOGIN_LINK_MINUTES, type LoginLinkOptions } from "./create-login-link";
import { describeSignUp, maySignIn } from "./may-sign-in";

// Anyone can type someone else's address into the form until this limit is reached. That must not lock its owner out,
// so the window is shorter than the 30 minutes that a link lasts: the links already in their mailbox still work.
const PER_ADDRESS = { limit: 5, windowSeconds: 15 * 60, what: "sign-in mails to this address" };
const PER_CALLER = { limit: 30, windowSeconds: 15 * 60, what: "sign-in mails from your network" };

export interface SentLink {
  email: string;
  minutes: number;
  /** No mail server is set up, so the mail went to the terminal. */
  printed: boolean;
}

/**
 * What `PER_CALLER` counts as one caller: an IPv4 address, or an IPv6 /64 network. Internet providers give each customer
 * at least a /64, so counting single IPv6 addresses would let one person change address for every mail.
 */
function callerNetwork(ip: string | null): string {
  if (!ip?.includes(":")) return ip ?? "unknown";
  return ipaddr.IPv6.networkAddressFromCIDR(`${ip}/64`).toString();
}

async function linkMail(email: string, options: LoginLinkOptions): Promise<MailContent> {
  return {
    heading: "Sign in to Hypedata",
    paragraphs: [
      `Use this link to sign in as ${email}. It can be used once and expires in ${LOGIN_LINK_MINUTES} minutes.`,
    ],
    button: { label: "Sign in", url: await createLoginLink(email, options) },
    footer: "If you did not ask for this, ignore it. Nobody can sign in without the link.",
  };
}

function closedMail(email: string): MailContent {
  return {
    heading: "This address has no Hypedata account",
    paragraphs: [
      `Someone asked to sign in as ${email}, but sign-up is not open to this address.`,
      describeSignUp(),
    ],
    footer: "If you did not ask for this, ignore it.",
  };
}

/**
 * Mails a sign-in link, or an explanation if the address has no account and may not create one. The caller gets the
 * same reply either way, so the form cannot be used to find out who has an account.
 */
export async function sendLoginLink(
  address: unknown,
  ip: string | null,
  options: LoginLinkOptions = {},
): Promise<SentLink> {
  const { email } = parseInput(z.object({ email: emailAddress }), { email: address });
  await throttle(callerNetwork(ip), PER_CALLER);
  await throttle(email, PER_ADDRESS);
  const content = (await maySignIn(email)) ? await linkMail(email, { ...options, ip }) : closedMail(email);
  // Other mail goes through the queue. This is sent directly, so that the form can say at once if sending failed.
  await sendMail({ to: email, subject: content.heading, ...content }).catch((error: unknown) => {
    log.error({ err: error }, "sign-in mail not sent");
    throw new AppError("unavailable", "The mail could not be sent. Check the address, or try again shortly.");
  });
  return { email, minutes: LOGIN_LINK_MINUTES, printed: !mailSettings().SMTP_URL };
}
