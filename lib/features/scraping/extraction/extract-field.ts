import { load } from "cheerio/slim";
import { z } from "zod";
import { flatten, PlanError, readPlan } from "./plan";

const MAX_SELECTOR_LENGTH = 500;
const BAD_SELECTOR = `This is not a CSS selector of up to ${MAX_SELECTOR_LENGTH} characters.`;

const tinyDocument = load("<p></p>").root();

function isSelector(selector: string): boolean {
  if (!selector || selector.length > MAX_SELECTOR_LENGTH) return false;
  try {
    tinyDocument.find(selector);
    return true;
  } catch {
    return false;
  }
}

export const cssSelector = z.string().trim().refine(isSelector, BAD_SELECTOR);

/** The `extract` option. It is checked here, before any charge, and passed on as it was sent. */
export const extractField = z
  .record(z.string(), z.unknown(), 'Give a JSON object such as {"name": "string", "price": "number"}.')
  .superRefine((extract, context) => {
    try {
      const bad = flatten(readPlan(extract)).find(([, { selector }]) => selector && !isSelector(selector));
      if (bad) throw new PlanError(bad[0], BAD_SELECTOR);
    } catch (error) {
      if (!(error instanceof PlanError)) throw error;
      context.addIssue({ code: "custom", path: error.path, message: error.message });
    }
  })
  .describe(
    "The fields to extract. Each is a type, filled from the page's structured data; a CSS selector; " +
      "{selector, attribute, type, fields}; a record of fields; or a list holding one of these.",
  );
