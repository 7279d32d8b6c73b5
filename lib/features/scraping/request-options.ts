import { z } from "zod";
import { oneOf } from "@/lib/base/input/fields";

const MAX_HEADERS = 50;
const MAX_HEADER_KB = 32;
const MAX_BODY_KB = 200;
const MAX_ACCEPTED_STATUSES = 400;

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]{1,100}$/;
/** These describe the connection or the message's framing, which are ours to manage. */
const RESERVED_HEADER =
  /^(host|connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|content-length|expect)$/i;

/** Never repeats the value, which may be a credential. */
function headerProblem(name: string, value: string): string | undefined {
  if (RESERVED_HEADER.test(name)) return "Hypedata sets this header itself. Leave it out.";
  if (/[^\t\P{Cc}]/u.test(value)) return "Remove the line break or control character from the value.";
  return undefined;
}

export const headersField = z
  .record(
    z.string(),
    z.string("Give the header's value as text.").trim(),
    'Give a JSON object such as {"Accept-Language": "de"}.',
  )
  .superRefine((headers, context) => {
    const refuse = (message: string, ...path: string[]): void =>
      context.addIssue({ code: "custom", path, message });
    const entries = Object.entries(headers);
    if (entries.length > MAX_HEADERS) return refuse(`Send at most ${MAX_HEADERS} headers.`);
    if (Buffer.byteLength(entries.flat().join("")) > MAX_HEADER_KB * 1024)
      return refuse(`Keep the headers to ${MAX_HEADER_KB} KB in all.`);
    // A malformed name is often a whole pasted line, value included, so it is not repeated either.
    if (!entries.every(([name]) => HEADER_NAME.test(name)))
      return refuse('A header name has a space, colon or other stray character. Write {"Name": "value"}.');
    const seen = new Set<string>();
    for (const [name, value] of entries) {
      const problem = seen.has(name.toLowerCase())
        ? "This header is given twice."
        : headerProblem(name, value);
      if (problem) refuse(problem, name);
      seen.add(name.toLowerCase());
    }
  })
  .describe("Sent to the target. Authorization and Cookie never follow a redirect to another host.");

export const methodField = z
  .string()
  .trim()
  .toUpperCase()
  .pipe(z.enum(["GET", "POST"], "Use GET or POST."))
  .describe("GET (the default) or POST, for a plain fetch. A POST is sent again only when retry asks.");

function bodyText(body: string | object): string {
  return typeof body === "string" ? body : JSON.stringify(body);
}

export const bodyField = z
  .union(
    [z.string(), z.record(z.string(), z.unknown()), z.array(z.unknown())],
    "Give text, or an object or list to send as JSON.",
  )
  .refine(
    (body) => Buffer.byteLength(bodyText(body)) <= MAX_BODY_KB * 1024,
    `Keep the body to ${MAX_BODY_KB} KB.`,
  )
  .describe("With method POST: text to send as it is, or an object or list to send as JSON.");

function defaultContentType(body: string | object): string {
  const isJson = typeof body !== "string" || /^\s*(\{\s*["}]|\[)/.test(body);
  return isJson ? "application/json" : "application/x-www-form-urlencoded";
}

interface RequestOptions {
  headers?: Record<string, string>;
  method?: "GET" | "POST";
  body?: string | object;
}

/** The caller's headers by lower-case name, and the body if the request is a POST. */
export function outgoingRequest({ headers = {}, method, body }: RequestOptions): {
  headers: Record<string, string>;
  body: string | undefined;
} {
  const own = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
  if (method !== "POST") return { headers: own, body: undefined };
  if (body === undefined) return { headers: own, body: "" };
  return { headers: { "content-type": defaultContentType(body), ...own }, body: bodyText(body) };
}

const STATUS_RANGE = "Use a status from 200 to 599.";

export const acceptStatusField = z
  .array(z.int(STATUS_RANGE).min(200, STATUS_RANGE).max(599, STATUS_RANGE), "Give a list such as [404].")
  .max(MAX_ACCEPTED_STATUSES)
  .describe("Statuses, such as [404], to return and charge as a page.");

export const FORMATS = ["html", "markdown", "text"] as const;
export type Format = (typeof FORMATS)[number];

export const formatsField = z
  .array(oneOf(FORMATS), 'Give a list such as ["markdown"].')
  .min(1, "Name at least one format.")
  .max(20)
  .describe("The forms of the page to return, each as a field of the reply; html by default.");

export const parserField = oneOf(["rules", "ai"]).describe(
  "ai sends described fields, and those that the rules leave empty, to a language model, for extra credits.",
);
export type Parser = z.output<typeof parserField>;
