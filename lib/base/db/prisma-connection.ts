import pg from "pg";

let queryTimeLimitMs = 120_000;

/** How long this process waits for a Prisma query. The default leaves room for upkeep jobs. */
export function limitQueryTime(limitMs: number): void {
  queryTimeLimitMs = limitMs;
}

type Send = (...args: unknown[]) => Promise<unknown>;
type Callback = (error: unknown, result?: unknown) => void;

/**
 * A connection that copes with how Prisma uses it. Prisma sends a transaction's queries without waiting for the one
 * before, which pg deprecates, so they are queued here. And it would reuse a connection whose query never came back,
 * so such a connection is closed.
 */
export class PrismaConnection extends pg.Client {
  private last: Promise<unknown> = Promise.resolve();

  constructor(config?: pg.ClientConfig) {
    super(config);
    const send = this.query.bind(this) as Send;
    this.query = ((...args: unknown[]) => {
      const callback = typeof args.at(-1) === "function" ? (args.pop() as Callback) : undefined;
      const next = (): Promise<unknown> => this.withinLimit(send(...args));
      this.last = this.last.then(next, next);
      return callback ? void this.last.then((result) => callback(null, result), callback) : this.last;
    }) as pg.Client["query"];
  }

  private withinLimit(query: Promise<unknown>): Promise<unknown> {
    const timer = setTimeout(
      () => this.connection.stream.destroy(new Error("Query read timeout")),
      queryTimeLimitMs,
    );
    return query.finally(() => clearTimeout(timer));
  }
}
