import { setTimeout as sleep } from "node:timers/promises";
import { db, type Tx } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { unavailable } from "@/lib/base/errors/to-app-error";
import { log } from "@/lib/base/log/logger";
import { seal, unseal } from "@/lib/base/secrets/seal";

const KEPT_SECONDS = 24 * 60 * 60;
/** How long a dead process's work blocks a retry. */
const LEASE_SECONDS = 15;
const RENEW_EVERY_MS = 4000;
const FIRST_POLL_MS = 20;
const SLOWEST_POLL_MS = 500;

export interface ClaimRequest {
  recordId: string;
  fingerprint: string;
  holderId: string;
  /** How long to wait for a duplicate that is already running. */
  waitMs: number;
  signal: AbortSignal;
}

/** The right to do the work, held until a reply is stored or the claim is released. */
export class Claim {
  private readonly where: { id: string; holderId: string; reply: null };
  private readonly renewal = setInterval(() => void this.renew(), RENEW_EVERY_MS).unref();

  constructor({ recordId, holderId }: ClaimRequest) {
    this.where = { id: recordId, holderId, reply: null };
  }

  /** Call in the transaction that makes the work count. It throws if the lease was lost, so only one holder's does. */
  async store(tx: Tx, reply: unknown): Promise<void> {
    const { id, holderId } = this.where;
    const stored = await tx.$executeRaw`
      UPDATE idempotency_records
      SET reply = ${seal(JSON.stringify(reply), id)}, expires_at = now() + make_interval(secs => ${KEPT_SECONDS}::int)
      WHERE id = ${id} AND holder_id = ${holderId}`;
    if (stored === 0) throw unavailable();
  }

  stopRenewing(): void {
    clearInterval(this.renewal);
  }

  /** Lets a retry start at once. If this fails, the lease runs out instead. */
  async release(): Promise<void> {
    await db().idempotencyRecord.deleteMany({ where: this.where }).catch(warn);
  }

  private async renew(): Promise<void> {
    const { id, holderId } = this.where;
    await db().$executeRaw`
      UPDATE idempotency_records SET expires_at = now() + make_interval(secs => ${LEASE_SECONDS}::int)
      WHERE id = ${id} AND holder_id = ${holderId} AND reply IS NULL`.catch(warn);
  }
}

function warn(error: unknown): void {
  log.warn({ err: error }, "could not update an idempotency record");
}

/** Wins the work, or waits for whoever has and returns their reply. */
export async function claimOrReplay(
  request: ClaimRequest,
): Promise<Claim | { reply: unknown; holderId: string }> {
  const giveUpAt = Date.now() + request.waitMs;
  for (let pause = FIRST_POLL_MS; ; pause = Math.min(pause * 1.5, SLOWEST_POLL_MS)) {
    if (await tryClaim(request)) return new Claim(request);
    const record = await db().idempotencyRecord.findUnique({ where: { id: request.recordId } });
    if (record && record.fingerprint !== request.fingerprint) {
      throw new AppError("idempotency_conflict", "This Idempotency-Key was used for a different request.");
    }
    if (record?.reply)
      return { reply: JSON.parse(unseal(record.reply, record.id)), holderId: record.holderId };
    if (request.signal.aborted || Date.now() > giveUpAt) {
      throw new AppError("unavailable", "A request with this Idempotency-Key is still running.", {
        retry_after_s: 1,
      });
    }
    await sleep(pause);
  }
}

async function tryClaim({ recordId, fingerprint, holderId }: ClaimRequest): Promise<boolean> {
  // The NOT EXISTS keeps waiting duplicates from locking the row on every poll.
  const claimed = await db().$executeRaw`
    INSERT INTO idempotency_records AS record (id, fingerprint, holder_id, expires_at)
    SELECT ${recordId}, ${fingerprint}, ${holderId}, now() + make_interval(secs => ${LEASE_SECONDS}::int)
    WHERE NOT EXISTS (SELECT FROM idempotency_records WHERE id = ${recordId} AND expires_at > now())
    ON CONFLICT (id) DO UPDATE
    SET fingerprint = excluded.fingerprint, holder_id = excluded.holder_id, expires_at = excluded.expires_at, reply = NULL
    WHERE record.expires_at <= now()`;
  return claimed === 1;
}

export async function dropExpiredReplies(): Promise<number> {
  return db().$executeRaw`DELETE FROM idempotency_records WHERE expires_at < now() - interval '1 minute'`;
}
