import { expect, test } from "vitest";
import { recogniseObstacle } from "@/lib/features/scraping/recognise-obstacle";

const recognise = (html, status = 200, headers = {}) =>
  recogniseObstacle({ url: new URL("https://example.com"), html, status, headers });
const WIDGET = '<div class="g-recaptcha" data-sitekey="x"></div>';
const PROSE = "<p>An ordinary sentence of an ordinary article, which goes on for a while.</p>".repeat(30);

test.each([
  ["captcha", "<title>Just a moment...</title><script>window._cf_chl_opt = {}</script>"],
  ["captcha", '<p>Please enable JS</p><script src="https://ct.captcha-delivery.com/c.js"></script>'],
  [
    "captcha",
    `<p>We have seen unusual traffic from your network.</p><form>${WIDGET}<input type="hidden"></form>`,
  ],
  ["captcha", `<form>${WIDGET}<input type=submit></form>`],
  ["captcha", "<h1>Are you a robot?</h1>"],
  ["captcha", '<p>Please complete the CAPTCHA to continue.</p><img src="/c.png"><input name="captcha">'],
  ["block", "<title>Attention Required! | Cloudflare</title><h1>Sorry, you have been blocked</h1>"],
  ["block", "<TITLE>Access Denied</TITLE><p>Reference #18.2d"],
  ["block", "<iframe>Request unsuccessful. Incapsula incident ID: 1-2</iframe>"],
])("a %s page: %s", (kind, html) => {
  expect(recognise(html)).toBe(kind);
});

test("a vendor's header is enough", () => {
  expect(recognise("", 403, { "cf-mitigated": "challenge" })).toBe("captcha");
});

test.each([
  [
    "a note about captchas",
    "<title>How captchas work</title><p>A captcha asks you to verify you are human.</p>",
  ],
  ["an article with a challenge's title", `<title>Are you a robot?</title>${PROSE}`],
  ["an article on errors", "<title>Access denied: five ways to fix it</title><p>Check the password.</p>"],
  ["a quoted marker", "<p>Look for <code>window._cf_chl_opt</code> in the page.</p>"],
  [
    "a contact form",
    `<h1>Contact</h1><form><input name="email"><p>Confirm you are human</p>${WIDGET}</form>`,
  ],
  ["a comment box", `<form><textarea></textarea>${WIDGET}</form>`],
  [
    "a product with a protected button",
    `<h1>Desk lamp</h1><p>Bright, sturdy and only $49.99 today.</p>${WIDGET}`,
  ],
  ["an app shell", '<div id="app"></div><script src="https://www.google.com/recaptcha/api.js"></script>'],
  ["JSON", '{"captcha": false, "status": "blocked"}'],
])("%s is an ordinary page", (_, html) => {
  expect(recognise(html)).toBeNull();
});
