import { z } from "zod";

const text = z.string().nullable();

const lineSchema = z
  .object({
    type: z.enum(["added", "spent", "lapsed", "taken_back"]).describe("The total that the line is part of"),
    date: z.iso.datetime().nullable().describe("Null for a line that sums the month's requests"),
    description: z.string(),
    credits: z.int().describe("The change to the balance, so negative for credits that left it"),
    requests: z.int().nullable(),
    project_id: text,
    project_name: text,
    key_id: text,
    key_name: text,
    endpoint: text,
    tag: text,
  })
  .meta({ id: "StatementLine" });

const shareSchema = z
  .object({
    id: text.describe("Null for requests without a tag"),
    name: z.string(),
    requests: z.int(),
    credits: z.int().describe("Spent"),
  })
  .meta({ id: "StatementShare" });

export const summarySchema = z
  .object({
    month: z.string().describe("A calendar month in UTC, such as 2030-01"),
    status: z.enum(["open", "closed"]).describe("A closed statement never changes"),
    opening_balance: z
      .int()
      .describe("In credits, like the other figures. The closing balance of the month before"),
    added: z.int(),
    spent: z.int().describe("Less refunds, including those made this month for requests of earlier months"),
    lapsed: z.int(),
    taken_back: z.int(),
    closing_balance: z.int().describe("opening_balance + added - spent - lapsed - taken_back"),
  })
  .meta({ id: "StatementSummary" });

export const statementSchema = summarySchema
  .extend({
    lines: z.array(lineSchema).describe("They add up to the change in the balance"),
    by_project: z
      .array(shareSchema)
      .describe("The month's own requests, largest spend first, like the three after it"),
    by_key: z.array(shareSchema),
    by_endpoint: z.array(shareSchema),
    by_tag: z.array(shareSchema),
  })
  .meta({ id: "Statement" });

export type StatementLine = z.output<typeof lineSchema>;
export type StatementShare = z.output<typeof shareSchema>;
export type StatementSummary = z.output<typeof summarySchema>;
export type StatementView = z.output<typeof statementSchema>;

/** Sums the lines of requests under the id and name that `of` gives each. */
export function sharesOf(
  lines: StatementLine[],
  of: (line: StatementLine) => [id: string | null, name: string | null],
): StatementShare[] {
  const shares = new Map<string | null, StatementShare>();
  for (const line of lines) {
    if (line.requests === null) continue;
    const [id, name] = of(line);
    const share = shares.get(id) ?? { id, name: name ?? "", requests: 0, credits: 0 };
    shares.set(id, {
      ...share,
      requests: share.requests + line.requests,
      credits: share.credits - line.credits,
    });
  }
  return [...shares.values()].sort((one, other) => other.credits - one.credits);
}
