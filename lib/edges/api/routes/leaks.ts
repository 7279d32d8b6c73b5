import { z } from "zod";
import { pageSchema } from "@/lib/base/input/paging";
import { leakSchema } from "@/lib/features/leaks/incidents/leak-view";
import {
  getLeak,
  leakDetailSchema,
  listLeaks,
  listLeaksSchema,
} from "@/lib/features/leaks/incidents/read-leaks";
import { leakReportSchema, reportLeak } from "@/lib/features/leaks/reports/report-leak";
import { keyedRoute, openRoute, type Route } from "../route";

const leaks = { scope: "admin", tag: "Leaks", method: "GET" } as const;

export const leaksRoutes: Route[] = [
  keyedRoute({
    ...leaks,
    path: "/v1/leaks",
    summary: "List leaks",
    description: "One for each key that was found in public, newest first.",
    input: listLeaksSchema,
    output: pageSchema(leakSchema),
    handle: ({ actor, input }) => listLeaks(actor, input),
  }),
  keyedRoute({
    ...leaks,
    path: "/v1/leaks/:id",
    summary: "Read a leak",
    description: "With every place the key was seen, and what it has done since it was published.",
    output: leakDetailSchema,
    handle: ({ actor, params }) => getLeak(actor, params.id),
  }),
  openRoute({
    access: "anyone",
    tag: "Leaks",
    method: "POST",
    path: "/v1/leaks/report",
    summary: "Report leaked keys",
    description: "For anyone who finds a key. The reply is the same whether or not the keys are real.",
    input: leakReportSchema,
    output: z.object({ received: z.literal(true) }),
    status: 202,
    async handle({ input, ip }) {
      await reportLeak(input, ip);
      return { received: true };
    },
  }),
];
