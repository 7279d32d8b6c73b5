import type { Link } from "@/lib/base/mail/mail";
import { headline, type NoticeView } from "../notice";
import type { Post } from "./post-json";

const MAX_HEADER_LENGTH = 150;
const MAX_TEXT_LENGTH = 3000;

/** Slack's limits count the escaped text. */
function escape(text: string, maxLength = Infinity): string {
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  if (escaped.length <= maxLength) return escaped;
  return `${escaped.slice(0, maxLength - 1).replace(/&\w*$/, "")}…`.toWellFormed();
}

function plain(text: string): object {
  return { type: "plain_text", text, emoji: false };
}

function linkMarkup({ label, url }: Link): string {
  return `<${escape(url.replaceAll("|", "%7C"))}|${escape(label)}>`;
}

/** Joins `parts` into as few texts as Slack's limit allows. */
function pack(parts: string[], separator: string): string[] {
  const texts: string[] = [];
  for (const part of parts.filter((text) => text && text.length <= MAX_TEXT_LENGTH)) {
    const joined = texts.length > 0 && `${texts.at(-1)}${separator}${part}`;
    if (joined && joined.length <= MAX_TEXT_LENGTH) texts[texts.length - 1] = joined;
    else texts.push(part);
  }
  return texts;
}

/** People's text goes only into `plain_text`, where it can mention nobody and format nothing. */
export function slackPost(url: string, notice: NoticeView, workspaceName: string): Post {
  const facts = notice.facts.map(({ label, value }) => escape(`${label}: ${value}`, MAX_TEXT_LENGTH));
  const texts = [...pack([escape(notice.body, MAX_TEXT_LENGTH)], ""), ...pack(facts, "\n")];
  const links = [{ label: notice.action, url: notice.url }, ...notice.links].map(linkMarkup);
  const message = {
    text: escape(headline(notice)),
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [
      { type: "header", text: plain(escape(headline(notice), MAX_HEADER_LENGTH)) },
      ...texts.map((text) => ({ type: "section", text: plain(text) })),
      ...pack(links, "  ·  ").map((text) => ({
        type: "section",
        text: { type: "mrkdwn", text, verbatim: true },
      })),
      { type: "context", elements: [plain(escape(`Hypedata · ${workspaceName}`))] },
    ],
  };
  return {
    url,
    body: JSON.stringify(message),
    verdicts: { 400: "refused", 403: "gone", 404: "gone", 410: "gone" },
  };
}
