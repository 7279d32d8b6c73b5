import ipaddr from "ipaddr.js";
import { z } from "zod";
import { mailSettings } from "@/lib/base/config/mail";
import { throttle } from "@/lib/base/db/throttle";
import { AppError } from "@/lib/base/errors/app-error";
import { emailAddress } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { log } from "@/lib/base/log/logger";
import { sendMail } from "@/lib/base/mail/send-mail";
import { createLoginLink, LOGIN_LINK_MINUTES, type LoginLinkOptions } from "./create-login-link";

// The window is shorter than a link's life, so someone whose allowance a stranger has spent holds a working link.
const PER_ADDRESS = { limit: 5, windowSeconds: 15 * 60, what: "sign-in mails to this address" };
const PER_CALLER = { limit: 30, windowSeconds: 15 * 60, what: "sign-in mails from your network" };

export interface SentLink {
  email: string;
  minutes: number;
  /** No mail server is set up, so the mail went to the terminal. */
  printed: boolean;
}

/** One IPv6 subscriber has a whole /64 to send from. */
function callerNetwork(ip: string | null): string {
  if (!ip?.includes(":")) return ip ?? "unknown";
  return ipaddr.IPv6.networkAddressFromCIDR(`${ip}/64`).toString();
}

/** Answers the same whether or not the address has an account. */
export async function sendLoginLink(
  address: unknown,
  ip: string | null,
  options: LoginLinkOptions = {},
): Promise<SentLink> {
  const { email } = parseInput(z.object({ email: emailAddress }), { email: address });
  await throttle(callerNetwork(ip), PER_CALLER);
  await throttle(email, PER_ADDRESS);
  const url = await createLoginLink(email, options);
  // Not queued: the person is waiting, and should hear at once if no mail is coming.
  await sendMail({
    to: email,
    subject: "Sign in to Hypedata",
    heading: "Sign in to Hypedata",
    paragraphs: [`This link signs in ${email}. It works once, within ${LOGIN_LINK_MINUTES} minutes.`],
    button: { label: "Sign in", url },
    footer: "If you did not ask for this, ignore it. Nobody can sign in without the link.",
  }).catch((error: unknown) => {
    log.error({ err: error }, "sign-in mail not sent");
    throw new AppError("unavailable", "The mail could not be sent. Check the address, or try again shortly.");
  });
  return { email, minutes: LOGIN_LINK_MINUTES, printed: !mailSettings().SMTP_URL };
}
