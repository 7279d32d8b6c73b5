import type { Fact, Link, MailContent } from "./mail";
import { plainLine, plainText, webLinks } from "./plain-text";

// Mail programs drop style sheets and most of CSS, so the layout is tables with inline styles.
const FONT = "font-family:-apple-system,BlinkMacSystemFont,'Segoe UI',Helvetica,Arial,sans-serif";
const WRAP = "overflow-wrap:anywhere;word-break:break-word";
const TABLE = 'role="presentation" cellpadding="0" cellspacing="0" border="0"';
const MUTED = "color:#62626c";
const LINK = "color:#4a41dc";
const TONES = {
  neutral: "color:#4a41dc;background:#eeeefe",
  warning: "color:#92500a;background:#fef3dc",
  danger: "color:#bb2025;background:#fdeded",
};
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escape(text: string): string {
  return plainText(text).replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

function tagHtml(tag: MailContent["tag"]): string {
  if (!tag) return "";
  const style = `${TONES[tag.tone]};padding:3px 9px;border-radius:999px;font-size:12px;font-weight:600`;
  return `<p style="margin:0 0 14px"><span style="${style}">${escape(tag.text)}</span></p>`;
}

function paragraphHtml(text: string): string {
  return `<p style="margin:0 0 16px">${escape(text).replaceAll("\n", "<br>")}</p>`;
}

function factsHtml(facts: Fact[]): string {
  if (facts.length === 0) return "";
  const cell = `padding:9px 0;border-top:1px solid #e7e7ea;font-size:14px;vertical-align:top;text-align:left;${WRAP}`;
  const rows = facts.map(
    ({ label, value }) =>
      `<tr><th scope="row" width="38%" style="${cell};padding-right:16px;font-weight:400;${MUTED}">${escape(label)}</th>` +
      `<td style="${cell}">${escape(value)}</td></tr>`,
  );
  return `<table cellpadding="0" cellspacing="0" width="100%" style="margin:4px 0 20px;border-bottom:1px solid #e7e7ea">${rows.join("\n")}</table>`;
}

function buttonHtml({ label, url }: Link): string {
  const style = "display:inline-block;padding:10px 18px;color:#ffffff;font-weight:600;text-decoration:none";
  return `<table ${TABLE} style="margin:4px 0 20px"><tr><td bgcolor="#4f46e5" style="border-radius:8px">
<a href="${escape(url)}" style="${style}">${escape(label)}</a></td></tr></table>`;
}

function linkHtml({ label, url }: Link): string {
  return `<p style="margin:0 0 8px;font-size:14px"><a href="${escape(url)}" style="${LINK}">${escape(label)}</a></p>`;
}

function addressHtml({ url }: Link): string {
  return `<p style="margin:16px 0 8px;font-size:12px;line-height:18px;${MUTED}">If the button does not work, open this address:<br>${escape(url)}</p>`;
}

export function renderHtml(content: MailContent): string {
  const { heading, paragraphs, facts = [], links = [], tag, footer = "" } = content;
  const buttons = webLinks(content.button ? [content.button] : []);
  const body = [
    tagHtml(tag),
    `<h1 style="margin:0 0 12px;font-size:20px;line-height:28px;font-weight:600">${escape(heading)}</h1>`,
    ...paragraphs.map(paragraphHtml),
    factsHtml(facts),
    ...buttons.map(buttonHtml),
    ...webLinks(links).map(linkHtml),
    ...buttons.map(addressHtml),
  ];
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>${escape(heading)}</title></head>
<body style="margin:0;background:#f3f3f5">
<div style="display:none;max-height:0;overflow:hidden">${escape(plainLine(paragraphs[0] ?? "", 140))}</div>
<table ${TABLE} width="100%" bgcolor="#f3f3f5"><tr><td align="center" style="padding:32px 12px">
<table ${TABLE} width="100%" style="max-width:560px;${FONT};color:#18181b;font-size:15px;line-height:23px;text-align:left">
<tr><td style="padding:0 4px 16px;font-size:17px;font-weight:700;letter-spacing:-0.3px">Hypedata</td></tr>
<tr><td bgcolor="#ffffff" style="padding:28px 28px 20px;border:1px solid #e7e7ea;border-radius:12px;${WRAP}">
${body.filter(Boolean).join("\n")}
</td></tr>
<tr><td style="padding:16px 4px 0;font-size:12px;line-height:18px;${MUTED};${WRAP}">${escape(footer)}</td></tr>
</table></td></tr></table></body></html>
`;
}
