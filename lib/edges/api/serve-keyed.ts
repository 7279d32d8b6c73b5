import type { FastifyReply, FastifyRequest } from "fastify";
import { admit, ANY_SCOPE, type Admission } from "@/lib/features/admission/admit";
import { identifyKey } from "@/lib/features/admission/refusals";
import { traceIdOf } from "@/lib/base/tracing/request-id";
import { toAppError } from "@/lib/base/errors/to-app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import type { KeyIdentity } from "@/lib/features/keys/token";
import { resolveCaller } from "./caller";
import { bearerToken } from "@/lib/base/secrets/digest";
import { readInput } from "./read-input";
import type { KeyedCall, KeyedRoute, MeteredRoute, Price } from "./route";
import { hangUpSignal, readIdempotencyKey, runAdmitted, type Work } from "./run-admitted";
import { readTag } from "@/lib/features/usage/tag";
import { setKeyHeaders } from "./key-headers";

const FREE: Price = { cost: 0, timeLimitMs: 60_000 };

/** The header wins over the query. A header of another scheme is a malformed key rather than a missing one. */
export function presentedKey(request: FastifyRequest): { key: KeyIdentity; token: string; inQuery: boolean } {
  const header = request.headers.authorization?.trim();
  const query = (request.query as { api_key?: string | string[] }).api_key?.toString().trim();
  const otherScheme = header && !/^bearer$/i.test(header) ? `scheme ${header}` : undefined;
  const token = bearerToken(header) || query || otherScheme || "";
  return { key: identifyKey(token), token, inQuery: token === query };
}

/** The request as admission first sees it, before it has a price. */
export function admissionFor(
  route: KeyedRoute | MeteredRoute,
  reply: FastifyReply,
  { key, inQuery } = presentedKey(reply.request),
): Work["admission"] {
  const { request } = reply;
  const metered = route.kind === "metered";
  return {
    id: request.id,
    key,
    inQuery,
    ip: resolveCaller(request.raw).ip,
    userAgent: request.headers["user-agent"],
    scope: route.scope,
    metered,
    endpoint: metered ? route.path : `${route.method} ${route.path}`,
    cost: 0,
    onNotices: (notices) => setKeyHeaders(reply, notices),
  };
}

interface Prepared {
  sent: unknown;
  input: unknown;
  price: Price;
  idempotencyKey: string | undefined;
  tag: string | undefined;
}

function prepare(route: KeyedRoute | MeteredRoute, reply: FastifyReply, key: KeyIdentity): Prepared {
  const sent = readInput(route, reply.request);
  const idempotencyKey = readIdempotencyKey(reply);
  const tag = readTag(reply.request.headers["x-hd-tag"]);
  if (route.kind === "keyed") return { sent, input: sent, price: FREE, idempotencyKey, tag };
  const input = route.input ? parseInput(route.input, sent) : sent;
  return { sent, input, price: route.price(input, key.mode), idempotencyKey, tag };
}

export async function serveKeyed(route: KeyedRoute | MeteredRoute, reply: FastifyReply): Promise<unknown> {
  const { request } = reply;
  const presented = presentedKey(request);
  const admission = admissionFor(route, reply, presented);
  const { key, ip, scope, metered } = admission;
  const traceId = traceIdOf(request.id);

  let prepared: Prepared;
  try {
    prepared = prepare(route, reply, key);
  } catch (thrown) {
    // If the key itself would be refused, that error takes priority and is thrown here. Otherwise this request's own
    // error is.
    return admit(admission, { kind: "refused", error: toAppError(thrown, traceId) });
  }

  const { tag } = prepared;
  const { timeLimitMs, cost, target, domain } = prepared.price;
  const callFor = ({ workspaceId, keyId, mode }: Admission, signal: AbortSignal): KeyedCall => ({
    // Only the route's scope was checked, so the actor claims no other.
    actor: { kind: "key", workspaceId, keyId, mode, scopes: scope === ANY_SCOPE ? [] : [scope], ip },
    key,
    input: prepared.input,
    params: request.params as KeyedCall["params"],
    traceId,
    tag,
    signal,
    request,
  });
  const work: Work = {
    admission: { ...admission, cost, target, domain, tag },
    token: presented.token,
    timeLimitMs,
    input: prepared.sent,
    transactional: !metered,
    run: (charge, signal) => route.handle({ ...callFor(charge.admission, signal), charge }),
  };

  const done = await runAdmitted(work, reply, prepared.idempotencyKey);
  reply.code(route.status ?? 200);
  if (route.kind === "metered" || !route.send) return done.value;
  await route.send(done.value, reply, callFor(done.admission, hangUpSignal(reply)));
  return reply;
}
