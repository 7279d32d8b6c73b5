import { z } from "zod";

const regionNames = new Intl.DisplayNames("en", { type: "region", fallback: "none" });

export const countryCode = z
  .string()
  .trim()
  .toLowerCase()
  .overwrite((code) => (code === "uk" ? "gb" : code))
  .refine(
    (code) => /^[a-z]{2}$/.test(code) && regionNames.of(code.toUpperCase()) !== undefined,
    "Use a two-letter country code such as US or DE.",
  );

export const webUrl = z
  .string()
  .trim()
  .max(8192, "Use at most 8,192 characters.")
  .refine(
    (text) => /^https?:\/\//i.test(text) && URL.canParse(text),
    "Give a full address that starts with http:// or https://.",
  );

/** Lets a query string carry what a body gives as JSON. Text that is not JSON is left for `schema` to refuse. */
export function fromQuery<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((value) => {
    if (typeof value !== "string") return value;
    try {
      return JSON.parse(/^\s*(true|false)\s*$/i.test(value) ? value.toLowerCase() : value) as unknown;
    } catch {
      return value;
    }
  }, schema);
}

/** Lets a query string give a list as JSON, separated by commas, or by repeating the parameter. */
export function listFromQuery<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((value) => {
    const entries = String(value).match(/[^\s,"[\]]+/g) ?? [];
    return entries.map((entry) => (/^\d+$/.test(entry) ? Number(entry) : entry));
  }, schema);
}
