import { oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { breakdownFields, breakdownSchema, breakDownUsage } from "@/lib/features/usage/break-down-usage";
import { exportUsage } from "@/lib/features/usage/export-usage";
import { narrowToOwn } from "@/lib/features/usage/narrow-to-own";
import { readUsage, usageSchema } from "@/lib/features/usage/read-usage";
import { usageInput } from "@/lib/features/usage/usage-input";
import { keyedRoute, type Route } from "../route";
import { sendCsv } from "../send-csv";

const usageQuery = usageInput.extend({
  format: oneOf(["json", "csv"])
    .default("json")
    .describe("CSV has a row for each interval, key and tag with usage."),
});

const breakdownQuery = usageInput.omit({ interval: true }).extend(breakdownFields);

const usage = { method: "GET", scope: "billing", tag: "Usage" } as const;

export const usageRoutes: Route[] = [
  keyedRoute({
    ...usage,
    path: "/v1/usage",
    summary: "Read usage over time",
    input: usageQuery,
    output: usageSchema,
    alsoProduces: ["text/csv"],
    async handle({ actor, input }) {
      const { format, ...query } = await narrowToOwn(actor, parseInput(usageQuery, input));
      return format === "csv" ? exportUsage(actor, query) : readUsage(actor, query);
    },
    send: (value, reply) =>
      "series" in value ? reply.send(value) : sendCsv(reply, "hypedata-usage.csv", value),
  }),
  keyedRoute({
    ...usage,
    path: "/v1/usage/breakdown",
    summary: "Rank keys, projects, endpoints, outcomes, domains or tags by usage",
    input: breakdownQuery,
    output: breakdownSchema,
    handle: async ({ actor, input }) =>
      breakDownUsage(actor, await narrowToOwn(actor, parseInput(breakdownQuery, input))),
  }),
];
