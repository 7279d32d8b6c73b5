import { mailSettings } from "@/lib/base/config/mail";
import { log } from "@/lib/base/log/logger";
import type { Mail } from "@/lib/base/mail/mail";
import { sendMail } from "@/lib/base/mail/send-mail";
import { headline, type NoticeView } from "../notice";
import type { Outcome } from "./outcome";

// Servers often hold a refusal of the sender back until a recipient is named. These codes tell it apart:
// no sign-in (530), a bad sender (5.1.7, 5.1.8), a spent quota (5.4.5), no right to relay (5.7.x).
const ABOUT_THE_SENDER = /^530|^5\d\d[ -]5\.(1\.[78]|4\.5|7\.\d+)\b/;

const TAGS: Record<NoticeView["severity"], Mail["tag"]> = {
  info: undefined,
  warning: { text: "Warning", tone: "warning" },
  critical: { text: "Urgent", tone: "danger" },
};

export function noticeMail(to: string, notice: NoticeView, workspaceName: string): Mail {
  return {
    to,
    subject: `${headline(notice)} · ${workspaceName}`,
    tag: notice.mode === "test" ? { text: "Test mode", tone: "neutral" } : TAGS[notice.severity],
    heading: notice.title,
    paragraphs: notice.body.split(/\n{2,}/),
    facts: notice.facts,
    button: { label: notice.action, url: notice.url },
    links: notice.links,
    footer: `You are receiving this email because you are an owner of the workspace ${workspaceName}.`,
  };
}

// The mail server's error text can name the operator's hosts and accounts, so it is logged but never shown to
// customers.
function judgeFailure(error: unknown): Outcome {
  const {
    responseCode: code,
    command,
    response = "",
  } = error as { responseCode?: number; command?: string; response?: string };
  if (!code) return { verdict: "retry", result: "The mail server could not be reached." };
  // A rejected password or sender is a problem with the operator's settings. Keep retrying, so the mail goes out once
  // it is fixed.
  const aboutThisMail = command === "DATA" || (command === "RCPT TO" && !ABOUT_THE_SENDER.test(response));
  return code >= 500 && aboutThisMail
    ? { verdict: "refused", result: `The mail server refused this mail (${code}).` }
    : { verdict: "retry", result: `The mail server cannot take mail right now (${code}).` };
}

export async function deliverMail(mail: Mail, deliveryId: string): Promise<Outcome> {
  try {
    await sendMail(mail, deliveryId);
    const result = mailSettings().SMTP_URL
      ? "Accepted by the mail server."
      : "Printed to the server's terminal, because this service has no mail server set up.";
    return { verdict: "delivered", result };
  } catch (error) {
    log.warn({ reason: String(error), delivery_id: deliveryId }, "mail was not sent");
    return judgeFailure(error);
  }
}
