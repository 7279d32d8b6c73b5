// A stateful stand-in for Stripe on loopback, for the real SDK to talk to.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import Stripe from "stripe";
import { Account, type Clock, type Event } from "./account";
import { catalogRoutes } from "./catalog";
import { chargeRoutes } from "./charges";
import { checkoutRoutes } from "./checkout";
import { customerRoutes } from "./customers";
import { serveHostedPage } from "./hosted-pages";
import { invoiceRoutes } from "./invoices";
import { portalRoutes } from "./portal";
import { decodeForm, invalid, Refusal } from "./protocol";
import { subscriptionRoutes } from "./subscriptions";
import { signEvent, webhookRoutes } from "./webhooks";

const ROUTES = [
  ...catalogRoutes,
  ...chargeRoutes,
  ...checkoutRoutes,
  ...customerRoutes,
  // Before the invoices' routes, one of which would take `create_preview` for an id.
  ...subscriptionRoutes,
  ...invoiceRoutes,
  ...portalRoutes,
  ...webhookRoutes,
].map((route) => ({ route, pattern: new RegExp(`^${route.name.replace(":id", "([^/]+)")}$`) }));

/** `lose_reply` does the work and drops the connection. A function runs after the work and holds the reply back. */
export type Fault = "server_error" | "lose_reply" | Refusal | (() => Promise<unknown>);

interface Answer {
  status: number;
  body: unknown;
}

const SERVER_ERROR = new Refusal(500, {
  type: "api_error",
  message: "Something went wrong on Stripe's end.",
});

function offsetClock(): Clock {
  let offset = 0;
  return { now: () => Date.now() + offset, set: (time) => void (offset = time - Date.now()) };
}

function attempt(work: () => unknown): Answer {
  try {
    return { status: 200, body: work() };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { status: error.status, body: { error: error.body } };
  }
}

export class FakeStripe {
  readonly account: Account;
  /** By route name, or "*" for all. A fault lasts until it is deleted. */
  readonly faults = new Map<string, Fault>();
  /** The name of each route called, in order. */
  readonly calls: string[] = [];
  private readonly secretKey = `sk_test_${randomBytes(6).toString("hex")}`;
  private readonly replies = new Map<string, Answer & { request: string; at: number }>();
  private readonly server = createServer((request, response) => void this.serve(request, response));

  constructor(clock: Clock) {
    this.account = new Account(clock, `whsec_${randomBytes(6).toString("hex")}`);
  }

  get env(): Record<string, string> {
    const { url, webhookSecret } = this.account;
    return { STRIPE_SECRET_KEY: this.secretKey, STRIPE_WEBHOOK_SECRET: webhookSecret, STRIPE_API_URL: url };
  }

  async listen(): Promise<void> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.account.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  async close(): Promise<void> {
    this.server.close().closeAllConnections();
    await once(this.server, "close");
  }

  /** Posts `event` to each endpoint that listens for it, and resolves to their statuses. */
  deliver(event: Event): Promise<number[]> {
    const { body, signature } = signEvent(event, this.account.webhookSecret);
    const listening = this.account.endpoints.filter(({ enabled_events }) =>
      enabled_events?.includes(event.type!),
    );
    const request = {
      method: "POST",
      body,
      headers: { "stripe-signature": signature, "content-type": "application/json" },
    };
    return Promise.all(listening.map(async ({ url }) => (await fetch(url!, request)).status));
  }

  /** The first result for a key is replayed for 24 hours, failures included. */
  private idempotently(key: string | undefined, request: string, work: () => unknown): Answer {
    const earlier = key ? this.replies.get(key) : undefined;
    if (earlier && earlier.at > this.account.now - 86_400) {
      if (earlier.request === request) return earlier;
      return {
        status: 400,
        body: { error: { type: "idempotency_error", message: "The key was used with other parameters." } },
      };
    }
    const answer = attempt(work);
    if (key) this.replies.set(key, { ...answer, request, at: this.account.now });
    return answer;
  }

  private refusalOf({ headers }: IncomingMessage, fault: Fault | undefined): Refusal | undefined {
    if (headers.authorization !== `Bearer ${this.secretKey}`) {
      return new Refusal(401, { type: "invalid_request_error", message: "Invalid API Key provided." });
    }
    if (headers["stripe-version"] !== Stripe.API_VERSION) return invalid("The fake speaks one API version.");
    if (fault === "server_error") return SERVER_ERROR;
    return fault instanceof Refusal ? fault : undefined;
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname, search } = new URL(request.url ?? "/", this.account.url);
    const form = (await text(request)) || search;
    if (!pathname.startsWith("/v1/")) {
      const page = serveHostedPage(this.account, pathname, new URLSearchParams(form));
      return void response.writeHead(page.status, Object.fromEntries(page.headers)).end(await page.text());
    }
    const call = `${request.method} ${pathname}`;
    const { route, pattern } = ROUTES.find((candidate) => candidate.pattern.test(call)) ?? {};
    this.calls.push(route?.name ?? call);
    const fault = this.faults.get(route?.name ?? call) ?? this.faults.get("*");
    const refusal = this.refusalOf(request, fault);
    const key = refusal ? undefined : request.headers["idempotency-key"]?.toString();
    const { status, body } = this.idempotently(key, `${call} ${form}`, () => {
      if (refusal || !route) throw refusal ?? invalid(`Unrecognized request URL (${call}).`);
      return route.answer(this.account, decodeForm(form), pattern?.exec(call)?.[1] ?? "");
    });
    const json = JSON.stringify(body);
    if (fault === "lose_reply") return void response.destroy();
    if (typeof fault === "function") await fault();
    // Spares tests the SDK's own waits between retries.
    response
      .writeHead(status, { "content-type": "application/json", "stripe-should-retry": "false" })
      .end(json);
  }
}

export async function startStripe(clock = offsetClock()): Promise<FakeStripe> {
  const stripe = new FakeStripe(clock);
  await stripe.listen();
  return stripe;
}
