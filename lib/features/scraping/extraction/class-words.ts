import type { PageElement } from "./page-tree";

const NAMING_ATTRIBUTES = [
  "class",
  "id",
  "itemprop",
  "data-testid",
  "data-test",
  "data-qa",
  "data-price-type",
];
const MAX_LENGTH = 400;

/** The words that a page's authors named an element with, in lower case: `productPrice--old` is "product price old". */
export function classWords({ attribs }: PageElement): string {
  let names = "";
  for (const attribute of NAMING_ATTRIBUTES) if (attribs[attribute]) names += ` ${attribs[attribute]}`;
  if (!names) return "";
  return names
    .slice(0, MAX_LENGTH)
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/[^a-z]+/g, " ");
}

/** A pattern that finds any of these whole words, each of which may itself be a pattern. `_` stands for a space. */
export function anyWord(words: string): RegExp {
  const choices = words.trim().split(/\s+/).join("|").replaceAll("_", " ?");
  return new RegExp(`\\b(?:${choices})\\b`);
}
