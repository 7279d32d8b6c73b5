import { load, type CheerioAPI } from "cheerio";
import type { JSONValue } from "json-p3";
import type { PageConventions } from "./convert-value";
import { openShadowRoots } from "./page-tree";
import { decimalMarkOf } from "./read-number";

export interface PageSource {
  html: string;
  /** What relative links resolve against. */
  url?: string;
  contentType?: string;
}

export type PageDocument = { conventions: PageConventions } & (
  { kind: "html" | "xml"; $: CheerioAPI } | { kind: "json"; json: JSONValue; text: string }
);

const JSON_TYPE = /^[^;]*[/+]json\b/i;
const XML_TYPE = /^(?![^;]*xhtml)[^;]*[/+]xml\b/i;
const XML_START = /^\s*(?:<\?xml|(?:<!--[^]*?-->\s*)?<(?:rss|feed|rdf:RDF|urlset|sitemapindex)[\s>])/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*(?:"|$)|-?\d[\d.eE+-]*/g;

/** Integers too large for a JavaScript number, such as many ids, become text instead of being rounded. */
function parseJson(text: string): JSONValue {
  const isTooLarge = (token: string): boolean =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  try {
    const exact = /\d{16}/.test(text)
      ? text.replace(STRING_OR_NUMBER, (token) => (isTooLarge(token) ? `"${token}"` : token))
      : text;
    return JSON.parse(exact) as JSONValue;
  } catch {
    return undefined;
  }
}

/** Goes by the content first, since servers often label JSON and feeds as something else. */
export function loadDocument({ html, url, contentType = "" }: PageSource): PageDocument {
  const asJson = (text: string): PageDocument | undefined => {
    const json = parseJson(text.trimStart());
    const conventions = { baseUrl: url, decimalMark: undefined };
    return json === undefined ? undefined : { kind: "json", json, text, conventions };
  };
  const isLabelledJson = JSON_TYPE.test(contentType);
  const json = isLabelledJson || /^\s*[{[]/.test(html) ? asJson(html) : undefined;
  if (json) return json;

  const start = html.slice(0, 1000);
  const isHtml = /<(!doctype )?html/i.test(start.split("<![CDATA[")[0] ?? "");
  const isXml = (XML_START.test(start) || XML_TYPE.test(contentType)) && !isHtml;
  const $ = load(html, { xml: isXml });
  // A browser shows JSON inside a <pre>.
  const renderedJson = isLabelledJson ? asJson($("body > pre").text()) : undefined;
  if (renderedJson) return renderedJson;
  if (html.includes("shadowrootmode")) openShadowRoots($.root().children().toArray());

  const base = $("base[href]").attr("href");
  const language = $("html").attr("lang") ?? $('meta[property="og:locale"]').attr("content");
  const conventions = {
    baseUrl: (base && URL.parse(base, url)?.href) || url,
    decimalMark: decimalMarkOf(language),
  };
  return { kind: isXml ? "xml" : "html", $, conventions };
}
