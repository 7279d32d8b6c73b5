import type { FastifyReply, FastifyRequest } from "fastify";
import type { z } from "zod";
import type { KeyActor } from "@/lib/base/access/actor";
import type { Scope } from "@/lib/base/access/scopes";
import type { ANY_SCOPE } from "@/lib/features/admission/admit";
import type { Charge } from "@/lib/features/admission/charge";
import type { Mode } from "@/lib/base/input/fields";
import type { KeyIdentity } from "@/lib/features/keys/token";

/** The names of a path's `:parameters`. */
type ParamNames<Path extends string> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParamNames<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

/** What the server and the OpenAPI document both need to know of a route. */
export interface RouteSpec<Path extends string = string, Input extends z.ZodType = z.ZodType> {
  method: "GET" | "POST" | "PATCH" | "DELETE";
  path: Path;
  /** The section of the reference, such as "Keys". */
  tag: string;
  summary: string;
  description?: string;
  /** The query of a GET, otherwise the JSON body. Without it the route takes no fields. */
  input?: Input;
  /** The JSON reply. */
  output?: z.ZodType;
  /** Media types other than JSON that the route can answer with. */
  alsoProduces?: string[];
  /** Of a success. By default 200. */
  status?: number;
  /** By default 256 KiB. */
  maxBodyBytes?: number;
  /** Top-level fields that never reach the database as text, and so may hold any character, NUL included. */
  rawTextFields?: string[];
  /** Releases what the route holds. Called once the server has stopped taking requests, before it waits for them. */
  onStopping?(): void | Promise<void>;
  /** The same, once the last request has been answered. */
  onStopped?(): void | Promise<void>;
}

export interface KeyedCall<Path extends string = string, Input = unknown> {
  actor: KeyActor;
  key: KeyIdentity;
  input: Input;
  params: Record<ParamNames<Path>, string>;
  traceId: string;
  /** From the X-Hd-Tag header. */
  tag?: string;
  /** Fires when the caller hangs up, unless an Idempotency-Key lets them come back for the reply. */
  signal: AbortSignal;
  request: FastifyRequest;
}

export interface KeyedRouteSpec<Path extends string, Input extends z.ZodType, Value> extends RouteSpec<
  Path,
  Input
> {
  scope: Scope | typeof ANY_SCOPE;
  /**
   * Gets the input as it was sent, since the operation it calls parses it. Under an Idempotency-Key, all that a POST
   * writes commits together with its stored value.
   */
  handle(call: KeyedCall<Path, z.input<Input>>): Promise<Value>;
  /** Answers with something other than the value as JSON, such as CSV or events. Also called for a replayed value. */
  send?(value: Value, reply: FastifyReply, call: KeyedCall<Path, z.input<Input>>): unknown;
}

export interface Price {
  cost: number;
  /** The longest the work can take, waiting and retries included. */
  timeLimitMs: number;
  /** For the request log, without credentials. */
  target?: string;
  domain?: string;
}

export interface MeteredRouteSpec<Path extends string, Input extends z.ZodType> extends RouteSpec<
  Path,
  Input
> {
  scope: Scope;
  /** Runs before the key is checked, so it does no I/O. What it throws is answered after the key checks, at no cost. */
  price(input: z.output<Input>, mode: Mode): Price;
  /** Gets the parsed input. Throwing refunds the charge. An `http_status` in the value or the error is logged. */
  handle(call: KeyedCall<Path, z.output<Input>> & { charge: Charge }): Promise<object>;
}

export interface OpenCall {
  /** As it was sent. */
  input: unknown;
  ip: string | null;
  requestId: string;
  request: FastifyRequest;
  reply: FastifyReply;
}

export interface OpenRouteSpec extends RouteSpec {
  /** `service` needs the operator's SERVICE_TOKEN. */
  access: "anyone" | "service";
  handle(call: OpenCall): Promise<unknown>;
}

export type KeyedRoute = { kind: "keyed" } & KeyedRouteSpec<string, z.ZodType, unknown>;
export type MeteredRoute = { kind: "metered" } & MeteredRouteSpec<string, z.ZodType>;
export type OpenRoute = { kind: "open" } & OpenRouteSpec;
export type Route = KeyedRoute | MeteredRoute | OpenRoute;

/** A route that needs a key and costs nothing. It is logged, but is not usage. */
export function keyedRoute<Path extends string, Input extends z.ZodType, Value>(
  spec: KeyedRouteSpec<Path, Input, Value>,
): Route {
  return { kind: "keyed", ...spec } as KeyedRoute;
}

/** A route that is charged first and refunded if it fails. */
export function meteredRoute<Path extends string, Input extends z.ZodType>(
  spec: MeteredRouteSpec<Path, Input>,
): Route {
  return { kind: "metered", ...spec } as MeteredRoute;
}

/** A route that takes no customer key. */
export function openRoute(spec: OpenRouteSpec): Route {
  return { kind: "open", ...spec };
}
