import pg from "pg";
import { pricing } from "@/lib/base/config/pricing";
import { createPool } from "@/lib/base/db/pool";
import type { BatchResult, Decision, RequestRow, SettlementAnswer, SettlementRow } from "./batch-rows";
import { sqlFunction } from "@/lib/base/db/sql-sources";

/** Past this a connection is taken for frozen, and callers get 503 instead of waiting. */
const BATCH_TIMEOUT_MS = 4000;
/** Rate limits count in whole microseconds. */
const FASTEST_RATE = 1_000_000;
const NO_PARTITION = "23514";

/** Why a batch has no result, which decides what may be done with its requests. */
export type BatchFailure =
  /** Rolled back after waiting for a lock. Safe to send again. */
  | "contended"
  /** Rolled back because of one of its rows. */
  | "bad_row"
  /** Certainly not applied. */
  | "unavailable"
  /** The connection broke after sending, so it may have committed. */
  | "in_doubt";

export type Sent = { result: BatchResult } | { failure: BatchFailure; error: unknown };

/** Admission's own connection, so that no other query can keep a batch waiting. */
export class BatchSender {
  private readonly pool = createPool({ max: 1, idleTimeoutMillis: 60_000, query_timeout: BATCH_TIMEOUT_MS });
  private client: pg.PoolClient | undefined;

  /** `clock` replaces the database's own, so that a test can say when each batch is decided. */
  constructor(private readonly clock?: () => Date) {}

  /** While the connection is held, the batch is on the wire before this returns. */
  async send(requests: RequestRow[], settlements: SettlementRow[], lockWaitMs: number): Promise<Sent> {
    try {
      this.client ??= await this.pool.connect();
    } catch (error) {
      return { failure: "unavailable", error };
    }
    const { client } = this;
    try {
      const result = await apply(client, requests, settlements, lockWaitMs, this.clock?.()).catch(
        async (error: unknown) => {
          if (!(error instanceof pg.DatabaseError) || error.code !== NO_PARTITION) throw error;
          await createDays(client, requests);
          return apply(client, requests, settlements, lockWaitMs, this.clock?.());
        },
      );
      return { result };
    } catch (error) {
      const failure = classify(error);
      this.rest(failure === "in_doubt");
      return { failure, error };
    }
  }

  /** Hands the connection back to the pool, which notices if it breaks while idle. */
  rest(broken = false): void {
    this.client?.release(broken);
    this.client = undefined;
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}

function planRates(): string {
  const rates = Object.entries(pricing().plans).map(([name, { requests_per_second: rate }]) => [
    name,
    rate && Math.min(rate, FASTEST_RATE),
  ]);
  return JSON.stringify(Object.fromEntries(rates));
}

// An unnamed statement outside any transaction block works through PgBouncer, and commits before it is answered.
async function apply(
  client: pg.PoolClient,
  requests: RequestRow[],
  settlements: SettlementRow[],
  lockWaitMs: number,
  moment: Date | undefined,
): Promise<BatchResult> {
  const values = [asJson(requests), asJson(settlements), planRates(), lockWaitMs, moment];
  const { rows } = await client.query<Decision | { outcome: null }>(
    `SELECT outcome, key_id, workspace_id, mode, charged, balance::float8, detail, rate, replacement, allowed_domains,
      metadata FROM ${sqlFunction("apply_batch")}($1, $2, $3, $4, $5)`,
    values,
  );
  return {
    settled: rows.slice(0, settlements.length).map(({ outcome }) => outcome as SettlementAnswer),
    decisions: rows.slice(settlements.length).map((row) => (row.outcome === null ? null : row)),
  };
}

function asJson(rows: object[]): string | null {
  return rows.length > 0 ? JSON.stringify(rows) : null;
}

/** A job creates each day's partition ahead of time. Admission does not depend on it having run. */
async function createDays(client: pg.PoolClient, requests: RequestRow[]): Promise<void> {
  const days = new Set(requests.map((request) => new Date(request.at_ms).toISOString().slice(0, 10)));
  for (const day of days) await client.query("SELECT ensure_request_log_days($1, $1)", [day]);
}

function classify(error: unknown): BatchFailure {
  // Classes 08 and 57 end the connection, possibly just after a commit. Any other error rolled the batch back.
  const code = error instanceof pg.DatabaseError ? (error.code ?? "") : "08";
  if (/^(08|57)/.test(code)) return "in_doubt";
  if (/^(55P03|40)/.test(code)) return "contended";
  return /^(22|23|54)/.test(code) ? "bad_row" : "unavailable";
}
