import type { LoadedPage } from "./page-request";

// These patterns run on the main thread over a stranger's HTML, so each must take linear time.
const MAX_OBSTACLE_LENGTH = 128 * 1024;
const MAX_OBSTACLE_TEXT = 1200;
const MAX_BARE_DEMAND_TEXT = 200;
const MAX_BARE_WIDGET_TEXT = 30;

const MARKUP_OR_TEXT = /<(script|style)\b[^]*?(?:<\/\1>|$)|<[^<>]*>|([^<\s][^<]{0,255})/gi;
const VENDOR_CHALLENGE = /_cf_chl_opt|captcha-delivery\.com|id=["']px-captcha|\/errors\/validateCaptcha/i;
const WIDGET = /class=["']?[\w -]{0,100}\b(g-recaptcha|h-captcha|cf-turnstile)\b/i;
const ORDINARY_FIELD =
  /<(?:textarea|select|input)\b(?![^<>]*(?:captcha|turnstile|type=["']?(?:hidden|submit|button|checkbox)))/i;
const CHALLENGE_WORDS =
  /(verify|confirm|prove) (that )?you('re| are) (a )?human|not a (ro)?bot|are you (a )?(human|robot)|unusual traffic|security check|(complete|solve) the (captcha|challenge)|just a moment/i;
const DEMAND =
  /(^|please )((complete|solve) (the|this) captcha|(verify|confirm|prove) (that )?you are (a )?human)/i;
const CHALLENGE_TITLE =
  /^(are you (a )?(human|robot)|verify (that )?you are (a )?human|human verification|robot check|robot or human|just a moment|captcha (challenge|required|verification))\W*$/i;
const BLOCK_TITLE =
  /^(access denied|access to this page has been denied|request (blocked|rejected)|(sorry, )?you have been blocked|pardon our interruption|attention required(?=! \| cloudflare))\W*($|\| .*cloudflare)/i;
const BLOCK_WORDS = /incapsula incident id/i;

/** The visible text, or null as soon as there is more than an obstacle has, which spares reading ordinary pages. */
export function scantText(html: string): string | null {
  let text = "";
  for (const { 2: words } of html.matchAll(MARKUP_OR_TEXT)) {
    if (words) text += `${words.replace(/\s\s+/g, " ").trimEnd()} `;
    if (text.length > MAX_OBSTACLE_TEXT) return null;
  }
  return text.replace(/\s/g, " ").trimEnd();
}

function textOfFirst(tag: RegExp, html: string): string {
  return tag.exec(html)?.[1]?.trim() ?? "";
}

/**
 * Whether the answer stands in the way of the page instead of being it. Such answers have next to no text, which tells
 * them from an article about captchas; and a challenge asks for nothing else, which tells it from a contact form.
 */
export function recogniseObstacle({ html, headers, status }: LoadedPage): "captcha" | "block" | null {
  if (headers["cf-mitigated"] === "challenge" || headers["x-amzn-waf-action"]) return "captcha";
  const text = html.length > MAX_OBSTACLE_LENGTH ? null : scantText(html);
  if (text === null) return null;

  const name = textOfFirst(/<title[^<>]*>([^<]*)/i, html) || textOfFirst(/<h1[^<>]*>([^<]*)/i, html);
  const hasMarkup = (pattern: RegExp): boolean => pattern.test(html) && !pattern.test(text);
  if (CHALLENGE_TITLE.test(name) || hasMarkup(VENDOR_CHALLENGE)) return "captcha";
  const isChallenge = hasMarkup(WIDGET)
    ? status >= 400 || text.length <= MAX_BARE_WIDGET_TEXT || CHALLENGE_WORDS.test(text)
    : text.length <= MAX_BARE_DEMAND_TEXT && html.trimStart().startsWith("<") && DEMAND.test(text);
  if (isChallenge && !ORDINARY_FIELD.test(html)) return "captcha";
  return BLOCK_TITLE.test(name) || BLOCK_WORDS.test(text) ? "block" : null;
}
