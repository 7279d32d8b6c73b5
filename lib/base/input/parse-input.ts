import type { z } from "zod";
import { invalidFields } from "@/lib/base/errors/app-error";
import { redactSecrets } from "@/lib/base/log/redact";

const MAX_NAMED_FIELDS = 20;
const MAX_FIELD_NAME_LENGTH = 80;

/** Parses `input`, or throws `invalid_request` naming each bad or unknown field. */
export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  // Parsing again only on failure keeps the custom messages off the fast path.
  const { issues } = schema.safeParse(input, { error: describeMissing }).error ?? result.error;
  throw invalidFields(Object.fromEntries(issues.flatMap(namedProblems).slice(0, MAX_NAMED_FIELDS)));
}

function describeMissing(issue: z.core.$ZodRawIssue): string | undefined {
  return issue.input === undefined ? "This field is required." : undefined;
}

function namedProblems(issue: z.core.$ZodIssue): [field: string, problem: string][] {
  if (issue.code !== "unrecognized_keys") return [[fieldName(issue.path), redactSecrets(issue.message)]];
  return issue.keys
    .slice(0, MAX_NAMED_FIELDS)
    .map((key) => [fieldName([...issue.path, key]), "Unknown field."]);
}

function fieldName(path: PropertyKey[]): string {
  return redactSecrets(path.map(String).join(".")).slice(0, MAX_FIELD_NAME_LENGTH) || "body";
}
