import { load } from "cheerio";
import fc from "fast-check";
import { afterEach, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { checkMailSettings } from "@/lib/base/config/mail";
import { renderHtml } from "@/lib/base/mail/render-html";
import { retryGap } from "@/lib/features/notifications/delivery/backoff";

afterEach(() => applySettings({ APP_URL: undefined, SMTP_URL: undefined, MAIL_FROM: undefined }));

function structure(text: string) {
  const link = { label: text, url: `https://example.com/${text}` };
  const facts = [{ label: text, value: text }];
  const tag = { text, tone: "danger" } as const;
  const $ = load(
    renderHtml({ heading: text, paragraphs: [text], facts, button: link, links: [link], tag, footer: text }),
  );
  return $("*")
    .toArray()
    .map((node) => "attribs" in node && [node.name, ...Object.keys(node.attribs)]);
}

test("no text changes the elements or attributes of a mail", () => {
  const pieces = fc.constantFrom(
    "<b>",
    "</title>",
    "</a>",
    '"',
    "'",
    " onload=",
    "&",
    "<!--",
    "\0",
    "\ud800",
    "x",
  );
  const plain = structure("plain");
  fc.assert(
    fc.property(fc.string({ unit: pieces }), (text) => void expect(structure(text)).toEqual(plain)),
    { seed: 1, numRuns: 60 },
  );
});

test.each(["http://localhost:3000", "http://127.0.0.1", "http://[::1]:3000"])(
  "mail may be printed for %s",
  (url) => {
    applySettings({ APP_URL: url });
    expect(checkMailSettings).not.toThrow();
  },
);

test.each([
  [{ APP_URL: "https://app.example.com" }, /^SMTP_URL: is required/],
  [{ APP_URL: "https://localhost.example.com" }, /^SMTP_URL: is required/],
  [{ SMTP_URL: "mail.example.com:587" }, /^SMTP_URL: must look like/],
  [{ MAIL_FROM: "Hypedata" }, /^MAIL_FROM: /],
  [{ MAIL_FROM: "a@example.com, b@example.com" }, /^MAIL_FROM: /],
])("start refuses %o", (settings, message) => {
  applySettings(settings);
  expect(checkMailSettings).toThrow(message);
});

test.each([
  ["mail", 72],
  ["webhook", 24],
] as const)("%s is retried for %i hours", (kind, hours) => {
  let seconds = 0;
  for (let attempts = 1; retryGap(kind, attempts) !== null; attempts++) seconds += retryGap(kind, attempts);
  expect(Math.round(seconds / 3600)).toBe(hours);
});
