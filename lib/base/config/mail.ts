import addressparser from "nodemailer/lib/addressparser/index.js";
import { z } from "zod";
import { networkMatcher } from "@/lib/base/network/address";
import { ConfigError, defineSettings } from "./define-settings";
import { serverSettings } from "./server";

const isLoopbackAddress = networkMatcher(["127.0.0.0/8", "::1/128"]);

export function isLoopbackUrl(url: URL): boolean {
  return /(^|\.)localhost$/i.test(url.hostname) || isLoopbackAddress(url.hostname.replace(/^\[|\]$/g, ""));
}

function isOneMailbox(text: string): boolean {
  const mailboxes = addressparser(text, { flatten: true });
  return mailboxes.length === 1 && /^[^@\s]+@[^@\s]+$/.test(mailboxes[0]?.address ?? "");
}

export const mailSettings = defineSettings(
  z.object({
    SMTP_URL: z
      .url({
        protocol: /^smtps?$/,
        hostname: /./,
        error: "must look like smtp://user:password@host:587 or smtps://…, with the password percent-encoded",
      })
      .optional(),
    MAIL_FROM: z
      .string()
      .refine(isOneMailbox, "must be one address, such as Hypedata <alerts@example.com>")
      .optional(),
  }),
);

/** For the server's start: people who sign in from other machines cannot read this terminal. */
export function checkMailSettings(): void {
  if (mailSettings().SMTP_URL || isLoopbackUrl(new URL(serverSettings().APP_URL))) return;
  throw new ConfigError("SMTP_URL: is required when APP_URL is not a loopback address");
}
