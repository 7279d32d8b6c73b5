import type { MailContent } from "./mail";
import { plainLine, plainText, webLinks } from "./plain-text";

export function renderText(content: MailContent): string {
  const { heading, paragraphs, facts = [], button, links = [], footer } = content;
  const blocks = [
    plainLine(heading),
    ...paragraphs.map((paragraph) => plainText(paragraph)),
    facts.map(({ label, value }) => `${plainLine(label)}: ${plainLine(value)}`).join("\n"),
    ...webLinks(button ? [button, ...links] : links).map(({ label, url }) => `${label}:\n${url}`),
    ["-- ", "Hypedata", ...(footer ? [plainText(footer)] : [])].join("\n"),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
