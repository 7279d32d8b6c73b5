import { z } from "zod";
import { invalidFields } from "@/lib/base/errors/app-error";
import { flatten, PlanError, readPlan, type Field } from "./plan";
import { isCssSelector, isJsonPath, jsonPathProblem, MAX_SELECTOR_LENGTH } from "./selectors";

const BAD_SELECTOR = `This is not a CSS selector of up to ${MAX_SELECTOR_LENGTH} characters.`;

export const cssSelector = z.string().trim().refine(isCssSelector, BAD_SELECTOR);

function selectorProblem({ selector }: Field, advice: string): string | undefined {
  if (!selector) return undefined;
  if (isJsonPath(selector)) return jsonPathProblem(selector);
  return isCssSelector(selector) ? undefined : BAD_SELECTOR + advice;
}

function findProblem(extract: Record<string, unknown>, takesDescriptions: boolean): PlanError | undefined {
  const advice = takesDescriptions ? "" : ' To describe a field in words, set parser to "ai".';
  try {
    for (const [path, field] of flatten(readPlan(extract, takesDescriptions))) {
      const problem = selectorProblem(field, advice);
      if (problem) return new PlanError(path, problem);
    }
    return undefined;
  } catch (error) {
    if (error instanceof PlanError) return error;
    throw error;
  }
}

/**
 * The `extract` option. It is checked here, before any charge, and passed on as it was sent. Which parser will read it
 * is not known yet, since a stream's URL can override that, so it passes if it suits either.
 */
export const extractField = z
  .record(z.string(), z.unknown(), 'Give a JSON object such as {"name": "string", "price": "number"}.')
  .superRefine((extract, context) => {
    const problem = findProblem(extract, false) && findProblem(extract, true);
    if (problem) context.addIssue({ code: "custom", path: problem.path, message: problem.message });
  })
  .describe(
    "The fields to extract. Each is a type, filled by the field's name; a CSS selector; a JSONPath; " +
      "{selector, attribute, type, fields}; a record of fields; or a list holding one of these. " +
      "With parser ai it can also be a description in words, or {description, type}.",
  );

// The URLs of a stream share one `extract`, which is then checked once.
const checked = { rules: new WeakSet<object>(), ai: new WeakSet<object>() };

/** Refuses an `extract` that only the other parser could read. */
export function checkSuitsParser(extract: Record<string, unknown>, parser: "rules" | "ai" = "rules"): void {
  if (checked[parser].has(extract)) return;
  const problem = findProblem(extract, parser === "ai");
  if (problem) throw invalidFields({ [["extract", ...problem.path].join(".")]: problem.message });
  checked[parser].add(extract);
}
