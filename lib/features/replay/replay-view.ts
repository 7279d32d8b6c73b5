import { z } from "zod";
import { traceIdOf } from "@/lib/base/tracing/request-id";
import type { PastRequest, PastTraffic } from "./read-log";
import type { RefusedRequest } from "./refuse-requests";

const MAX_EXAMPLES = 10;
const MAX_CAUSES = 5;

const time = z.iso.datetime();

export const replaySchema = z
  .object({
    from: time,
    to: time,
    complete: z
      .boolean()
      .describe("False when the log was too long, and only its newest part, since `from`, was read."),
    requests: z.int().describe("The requests that were replayed: those that were let through at the time."),
    already_refused: z
      .int()
      .describe("Logged requests that were refused at the time. They are not replayed."),
    refused: z.int().describe("How many of `requests` the change would have refused."),
    by_code: z
      .record(z.string(), z.int())
      .describe("The refused requests, by the error code that they would have got."),
    causes: z
      .array(z.object({ code: z.string(), value: z.string().nullable(), requests: z.int() }))
      .describe("The commonest reasons. `value` is the address, scope or domain that is not allowed."),
    examples: z
      .array(
        z.object({
          trace_id: z.string(),
          created_at: time,
          key_id: z.string(),
          code: z.string(),
          scope: z.string(),
          ip: z.string().nullable(),
          domain: z.string().nullable(),
          cost: z.int(),
        }),
      )
      .describe(`The newest ${MAX_EXAMPLES} of the refused requests.`),
  })
  .meta({ id: "Replay" });
export type ReplayView = z.output<typeof replaySchema>;

const AT_FAULT: Partial<Record<string, keyof Pick<PastRequest, "ip" | "scope" | "domain">>> = {
  unauthorized_ip: "ip",
  insufficient_scope: "scope",
  domain_not_allowed: "domain",
};

function countCauses(refused: RefusedRequest[]): ReplayView["causes"] {
  const causes = new Map<string, ReplayView["causes"][number]>();
  for (const { request, code } of refused) {
    const field = AT_FAULT[code];
    const value = field ? request[field] : null;
    const cause = causes.get(`${code} ${value}`) ?? { code, value, requests: 0 };
    cause.requests += 1;
    causes.set(`${code} ${value}`, cause);
  }
  return [...causes.values()].sort((one, other) => other.requests - one.requests);
}

export function toReplayView(traffic: PastTraffic, to: number, refused: RefusedRequest[]): ReplayView {
  const admitted = traffic.requests.filter((request) => request.admitted).length;
  const causes = countCauses(refused);
  const byCode: ReplayView["by_code"] = {};
  for (const { code, requests } of causes) byCode[code] = (byCode[code] ?? 0) + requests;
  return {
    from: new Date(traffic.from).toISOString(),
    to: new Date(to).toISOString(),
    complete: traffic.complete,
    requests: admitted,
    already_refused: traffic.requests.length - admitted,
    refused: refused.length,
    by_code: byCode,
    causes: causes.slice(0, MAX_CAUSES),
    examples: refused
      .slice(-MAX_EXAMPLES)
      .reverse()
      .map(({ request: { id, at, keyId, scope, ip, domain, cost }, code }) => ({
        trace_id: traceIdOf(id),
        created_at: new Date(at).toISOString(),
        key_id: keyId,
        code,
        scope,
        ip,
        domain: domain || null,
        cost,
      })),
  };
}
