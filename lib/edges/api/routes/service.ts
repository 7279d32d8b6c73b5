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
import { readIdempotencyKey, runAdmitted } from "../run-admitted";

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
});

const verifiedSchema = z.object({
  key_id: z.string(),
  workspace_id: z.string(),
  mode: z.enum(MODES),
  charge_id: z.string(),
  credits_charged: z.int(),
  balance: z.int(),
});

const refundSchema = z.strictObject({ charge_id: z.string().trim().max(100) });

const refundedSchema = z.object({
  charge_id: z.string(),
  credits_refunded: z.int(),
  already_refunded: z.boolean(),
  balance: z.int(),
}) satisfies z.ZodType<RefundView>;

function verified(admission: Admission): z.output<typeof verifiedSchema> {
  const { keyId, workspaceId, mode, charged, balance } = admission;
  const chargeId = chargeIdOf(admission);
  return {
    key_id: keyId,
    workspace_id: workspaceId,
    mode,
    charge_id: chargeId,
    credits_charged: charged,
    balance,
  };
}

async function verify({ input, requestId, reply }: OpenCall): Promise<unknown> {
  const { key, scope, ip, cost, endpoint = scope } = parseInput(verifySchema, input);
  const admission = { id: requestId, key: identifyKey(key?.trim()), scope, ip, cost, endpoint };
  const idempotencyKey = readIdempotencyKey(reply);
  if (!idempotencyKey) return verified(await admit(admission));

  const work = { admission, input, timeLimitMs: VERIFY_TIME_LIMIT_MS, transactional: false };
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
