/** Where an extracted value can come from. */
export const SOURCES = [
  "json-ld",
  "microdata",
  "open-graph",
  "meta",
  "page",
  "selector",
  "json",
  "ai",
] as const;
export type Source = (typeof SOURCES)[number];

/** The source of each field that has a value, by its path: `price`, or `reviews.author` inside a record or list. */
export type Sources = Record<string, Source>;
