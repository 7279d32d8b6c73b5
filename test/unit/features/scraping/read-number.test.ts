import fc from "fast-check";
import { expect, test } from "vitest";
import { decimalMarkOf, readNumber } from "@/lib/features/scraping/extraction/read-number";

test.each([
  ["$1,299.00", 1299],
  ["1.299,00 €", 1299],
  ["1\u202f299,50\u00a0€", 1299.5],
  ["CHF 1'299.95", 1299.95],
  ["₹1,29,999", 129999],
  ["Rs.499", 499],
  ["R$ 1.299", 1299],
  ["1.299,- €", 1299],
  ["€1,299", 1299],
  ["$1,299", 1299],
  ["￥１，２８０", 1280],
  ["12,5", 12.5],
  ["0,125", 0.125],
  ["$.99", 0.99],
  ["$19⁹⁹", 19.99],
  ["-$5.25", -5.25],
  ["Price: $19.99 (20% off)", 19.99],
  ["15%", 15],
  ["Model-3", 3],
  ["50 m²", 50],
  ["1,234,567 views", 1234567],
])("%s is %d", (text, number) => {
  expect(readNumber(text)).toBe(number);
});

test.each([
  "",
  "Free",
  "$10 – $20",
  "Was $20, now $15",
  "1.299",
  "1,299",
  "1.2.3",
  "20.12.2026",
  "1.2k",
  "$3 million",
])("%j is null rather than a guess", (text) => {
  expect(readNumber(text)).toBeNull();
});

test("the page's language settles what is ambiguous", () => {
  const read = (language) => ["1.299", "1,299"].map((text) => readNumber(text, decimalMarkOf(language)));
  expect(["en-US", "de_DE", "not a language", undefined].map(read)).toEqual([
    [1.299, 1299],
    [1299, 1.299],
    [null, null],
    [null, null],
  ]);
});

test("any price that Intl writes is read back", () => {
  const locale = fc.constantFrom(
    "en-US",
    "en-IN",
    "de-DE",
    "de-CH",
    "fr-FR",
    "pt-BR",
    "sv-SE",
    "pl-PL",
    "nl-NL",
    "es-MX",
  );
  const currency = fc.constantFrom("USD", "EUR", "GBP", "CHF", "BRL", "SEK", "INR");
  const readsBack = fc.property(locale, currency, fc.nat(), (locale, currency, cents) => {
    const text = new Intl.NumberFormat(locale, { style: "currency", currency }).format(cents / 100);
    expect(readNumber(text), text).toBe(cents / 100);
  });
  fc.assert(readsBack, { seed: 7, numRuns: 500 });
});
