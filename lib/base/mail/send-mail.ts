import { createTransport, type Transporter } from "nodemailer";
import { isLoopbackUrl, mailSettings } from "@/lib/base/config/mail";
import { serverSettings } from "@/lib/base/config/server";
import { newId } from "@/lib/base/secrets/random";
import type { Mail } from "./mail";
import { plainLine } from "./plain-text";
import { renderHtml } from "./render-html";
import { renderText } from "./render-text";

const MAX_SUBJECT_LENGTH = 250;

/** Options that the operator wrote into the URL win over these. */
function openTransport(smtpUrl: string): Transporter {
  const url = new URL(smtpUrl);
  const local = isLoopbackUrl(url);
  const defaults = {
    dnsTimeout: 10_000,
    connectionTimeout: 10_000,
    greetingTimeout: 10_000,
    socketTimeout: 20_000,
    // A password never crosses a network in the clear. A relay on this machine rarely has a valid certificate.
    requireTLS: !local && url.password !== "",
    "tls.rejectUnauthorized": !local,
  };
  for (const [name, value] of Object.entries(defaults)) {
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
  }
  return createTransport(url.href);
}

function ownDomain(): string {
  const { hostname } = new URL(serverSettings().APP_URL);
  return /[a-z]$/i.test(hostname) ? hostname : "localhost";
}

/**
 * Sends at once, and throws nodemailer's error if the server does not take the mail. Without `SMTP_URL` it prints
 * the mail instead. Tries that share an `id` share a Message-ID, so that mail programs show one copy.
 */
export async function sendMail(mail: Mail, id = newId("mail")): Promise<void> {
  const { SMTP_URL, MAIL_FROM = `Hypedata <no-reply@${ownDomain()}>` } = mailSettings();
  const subject = plainLine(mail.subject, MAX_SUBJECT_LENGTH);
  const text = renderText(mail);
  if (!SMTP_URL) {
    const head = `To: ${plainLine(mail.to)}\nSubject: ${subject}`;
    process.stderr.write(`\n── Mail, printed because SMTP_URL is not set ──\n${head}\n\n${text}\n`);
    return;
  }
  await openTransport(SMTP_URL).sendMail({
    from: MAIL_FROM,
    to: { name: "", address: mail.to },
    subject,
    text,
    html: renderHtml(mail),
    messageId: `<${id}@${ownDomain()}>`,
    headers: { "Auto-Submitted": "auto-generated", "X-Auto-Response-Suppress": "All" },
  });
}

/** Connects and signs in to the mail server without sending. False when there is none to check. */
export async function verifyMailServer(): Promise<boolean> {
  const { SMTP_URL } = mailSettings();
  return SMTP_URL ? openTransport(SMTP_URL).verify() : false;
}
