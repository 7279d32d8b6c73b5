import { z } from "zod";
import type { Charge } from "@/lib/features/admission/charge";
import { traceIdOf } from "@/lib/base/tracing/request-id";
import { MODES } from "@/lib/base/input/fields";
import { SOURCES } from "./extraction/sources";
import { PROXY_TIERS } from "./proxies/choose-exit";

const chargeMeta = z.object({ credits_used: z.int(), trace_id: z.string(), mode: z.enum(MODES) });
const extracted = z.record(z.string(), z.unknown());
const sources = z
  .record(z.string(), z.enum(SOURCES))
  .describe("Where each extracted value came from, by the field's path. Null fields are left out.");

export const scrapeReply = z.object({
  url: z.string().describe("The URL as it was asked for."),
  http_status: z.int(),
  html: z.string().optional().describe("The page as it was served. Present unless formats leaves it out."),
  markdown: z.string().optional().describe("Present when formats asks for it."),
  text: z.string().optional().describe("Present when formats asks for it."),
  data: extracted.nullable().describe("The extracted fields; null without extract."),
  meta: chargeMeta.extend({
    attempts: z.int(),
    final_url: z.string().describe("The address after redirects."),
    content_type: z.string().nullable(),
    rendered: z.boolean(),
    proxy_type: z.enum(PROXY_TIERS).nullable().describe("The tier of the attempt that succeeded."),
    country: z.string().nullable(),
    duration_ms: z.int(),
    // Optional, because a job's stored results can be older than these two fields.
    response_headers: z
      .record(z.string(), z.string())
      .optional()
      .describe("By lower-case name. Repeats are joined by commas, and those of set-cookie by line breaks."),
    sources: sources.optional(),
  }),
});

export const parseReply = z.object({
  data: extracted,
  meta: chargeMeta.extend({ sources: sources.optional() }),
});

export const searchReply = z.object({
  query: z.string(),
  results: z.array(
    z.object({
      position: z.int(),
      title: z.string(),
      url: z.string(),
      domain: z.string(),
      snippet: z.string(),
    }),
  ),
  meta: chargeMeta.extend({ page: z.int(), country: z.string().nullable(), language: z.string().nullable() }),
});

export type ScrapeReply = z.output<typeof scrapeReply>;
export type ParseReply = z.output<typeof parseReply>;
export type SearchReply = z.output<typeof searchReply>;

export function describeCharge({ credits, admission }: Charge): z.output<typeof chargeMeta> {
  return { credits_used: credits, trace_id: traceIdOf(admission.id), mode: admission.mode };
}
