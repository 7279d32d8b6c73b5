import { z } from "zod";
import { SCOPES } from "@/lib/base/access/scopes";
import { admit, MAX_COST, type Admission } from "@/lib/features/admission/admit";
import { refundCharge, type RefundView } from "@/lib/features/admission/refund-charge";
import { identifyKey } from "@/lib/features/admission/refusals";
import { chargeIdOf } from "@/lib/base/tracing/request-id";
import { lineOfText, MODES, oneOf } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { canonicalAddress } from "@/lib/base/network/address";
import { openRoute, type OpenCall, type Route } from "../route";
import { readIdempotencyKey, runAdmitted, type Work } from "../run-admitted";
import { readDomain } from "@/lib/base/network/read-domains";
import { readTag, tagField } from "@/lib/features/usage/tag";
import { setKeyHeaders } from "../key-headers";

const VERIFY_TIME_LIMIT_MS = 30_000;

const verifySchema = z.strictObject({
  key: z.string().nullish().describe("The key that your caller sent, if any."),
  scope: oneOf(SCOPES),
  ip: z
    .string()
    .transform((text, context) => {
      const address = canonicalAddress(text.trim());
      if (!address) context.addIssue("Give the caller's IPv4 or IPv6 address.");
      return address;
    })
    .describe("Your caller's address, for the key's allow-list."),
  cost: z.int().min(0).max(MAX_COST),
  endpoint: lineOfText(200)
    .optional()
    .describe("Your route's name in usage, without ids. By default the scope."),
  domain: z
    .string()
    .max(2000)
    .transform((text, context) => {
      const domain = text.trim() && readDomain(text.trim());
      if (typeof domain === "string") return domain;
      context.addIssue(`This ${domain.problem}.`);
      return "";
    })
    .optional()
    .describe("The host that you will fetch for the caller, for the key's allowed domains and for usage."),
  tag: tagField,
  user_agent: z.string().optional().describe("Your caller's User-Agent, which tells a key's callers apart."),
});

const verifiedSchema = z.object({
  key_id: z.string(),
  workspace_id: z.string(),
  mode: z.enum(MODES),
  charge_id: z.string(),
  credits_charged: z.int(),
  balance: z.int(),
  metadata: z.record(z.string(), z.string()).nullable().describe("The key's metadata."),
});

const refundSchema = z.strictObject({ charge_id: z.string().trim().max(100) });

const refundedSchema = z.object({
  charge_id: z.string(),
  credits_refunded: z.int(),
  already_refunded: z.boolean(),
  balance: z.int(),
}) satisfies z.ZodType<RefundView>;

function verified(admission: Admission): z.output<typeof verifiedSchema> {
  const { keyId, workspaceId, mode, charged, balance, metadata } = admission;
  const chargeId = chargeIdOf(admission);
  return {
    key_id: keyId,
    workspace_id: workspaceId,
    mode,
    charge_id: chargeId,
    credits_charged: charged,
    balance,
    metadata,
  };
}

async function verify({ input, requestId, request, reply }: OpenCall): Promise<unknown> {
  const { key, scope, ip, cost, endpoint = scope, domain, tag, user_agent } = parseInput(verifySchema, input);
  const token = key?.trim() ?? "";
  const admission: Work["admission"] = {
    id: requestId,
    key: identifyKey(token),
    scope,
    ip,
    cost,
    endpoint,
    domain,
    tag: tag ?? readTag(request.headers["x-hd-tag"]),
    userAgent: user_agent,
    wantsMetadata: true,
    onNotices: (notices) => setKeyHeaders(reply, notices),
  };
  const idempotencyKey = readIdempotencyKey(reply);
  if (!idempotencyKey) return verified(await admit(admission));

  const work = { admission, token, input, timeLimitMs: VERIFY_TIME_LIMIT_MS, transactional: false };
  const done = await runAdmitted(
    { ...work, run: async (charge) => verified(charge.admission) },
    reply,
    idempotencyKey,
  );
  return done.value;
}

const service = { access: "service", method: "POST", tag: "Service" } as const;

export const serviceRoutes: Route[] = [
  openRoute({
    ...service,
    path: "/v1/service/verify",
    summary: "Check a customer's key and charge it",
    description: "For the operator's own back ends. An error is ready to relay to the customer.",
    input: verifySchema,
    output: verifiedSchema,
    handle: verify,
  }),
  openRoute({
    ...service,
    path: "/v1/service/refund",
    summary: "Refund a charge",
    description: "Refunds once, however often it is called.",
    input: refundSchema,
    output: refundedSchema,
    handle: ({ input }) => refundCharge(parseInput(refundSchema, input).charge_id),
  }),
];
