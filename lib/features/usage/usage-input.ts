import { domainToASCII } from "node:url";
import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { ERROR_CODES } from "@/lib/base/errors/app-error";
import { lineOfText, modeField, objectId, oneOf } from "@/lib/base/input/fields";
import { timeZone } from "@/lib/base/input/instant";
import { parseInput } from "@/lib/base/input/parse-input";
import { ANY_ERROR, type UsageFilters, type UsageScope } from "./storage/filter-sql";
import { INTERVALS, PRESETS, resolveRange, type UsageRange } from "./usage-range";
import { scopeOf } from "./usage-scope";
import { tagText } from "./tag";

const time = z.string().trim().max(64);

/** What usage and the request log can both be narrowed by. */
export const filterFields = {
  from: time.optional().describe("The start of the range: a time or a date, inclusive."),
  to: time
    .optional()
    .describe("The end of the range: a time (exclusive), a date (inclusive), or `now`, the default."),
  tz: timeZone.optional().describe("The zone of days, and of times without an offset. By default UTC."),
  mode: modeField
    .optional()
    .describe("By default live, or that of `key_id`. A test key always gets test usage."),
  key_id: objectId.optional(),
  project_id: objectId.optional().describe("The keys that are in this project now."),
  endpoint: lineOfText(200).optional(),
  outcome: oneOf(["ok", "pending", ANY_ERROR, ...Object.keys(ERROR_CODES)])
    .optional()
    .describe("An error code, `error` for any of them, `ok` or `pending`."),
  domain: lineOfText(255)
    .transform((name) => domainToASCII(name) || name.toLowerCase())
    .optional()
    .describe("The target's host name."),
  tag: tagText.optional().describe("The tag that requests carried. Refused requests have none."),
};

export const usageInput = z.strictObject({
  ...filterFields,
  range: oneOf(PRESETS)
    .optional()
    .describe(
      "How far back to go when there is no `from`. By default 30d, or 24h for intervals under a day.",
    ),
  interval: oneOf([...INTERVALS, "auto"])
    .optional()
    .describe("By default day. Weeks begin on Monday."),
});

export interface UsageQuestion extends UsageScope {
  range: UsageRange;
  filters: UsageFilters;
}

/** The start of every reading of usage: the permission, then the input. */
export function askUsage(actor: Actor, input: unknown): UsageQuestion {
  authorize(actor, "usage.read");
  const parsed = parseInput(usageInput, input);
  return { ...scopeOf(actor, parsed.mode), range: resolveRange(parsed), filters: parsed };
}
