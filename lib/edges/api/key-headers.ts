import type { FastifyReply } from "fastify";
import type { KeyNotices } from "@/lib/features/admission/admit";

const TEXT = { type: "string" };
const COUNT = { type: "integer" };

/** For the OpenAPI document. */
export const KEY_HEADERS = {
  "X-RateLimit-Limit": {
    description: "The size of the rate limit that has the fewest requests left.",
    schema: COUNT,
  },
  "X-RateLimit-Remaining": { description: "How many more requests it allows right now.", schema: COUNT },
  "X-RateLimit-Reset": { description: "Seconds until its whole allowance is back.", schema: COUNT },
  Deprecation: { description: "When this key was replaced, as @ and Unix seconds (RFC 9745).", schema: TEXT },
  Sunset: {
    description: "When this replaced key stops working, if it has a deadline (RFC 8594).",
    schema: TEXT,
  },
};

export function setKeyHeaders(reply: FastifyReply, { rate, replacement }: KeyNotices): void {
  if (rate) {
    reply
      .header("x-ratelimit-limit", rate.limit)
      .header("x-ratelimit-remaining", rate.remaining)
      .header("x-ratelimit-reset", Math.ceil(rate.reset_us / 1_000_000));
  }
  if (!replacement) return;
  reply.header("deprecation", `@${Math.floor(Date.parse(replacement.replaced_at) / 1000)}`);
  if (replacement.ends_at) reply.header("sunset", new Date(replacement.ends_at).toUTCString());
}
