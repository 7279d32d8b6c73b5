import { setTimeout as sleep } from "node:timers/promises";
import { log } from "@/lib/base/log/logger";
import { admit, type Admission, type AdmissionRequest } from "./admit";
import { settle, type Settlement, type WorkResult } from "./settle";

/** Added to the work's own time limit before its charge counts as abandoned. */
const SETTLE_MARGIN_MS = 60_000;
const SETTLE_RETRY_MS = [500, 1000, 2000, 4000, 8000, 16_000];

/** Credits taken for work that can still fail. If the process dies first, a job refunds them. */
export class Charge {
  private readonly parts: Admission[];
  private startedAt = performance.now();

  private constructor(
    readonly admission: Admission,
    private readonly request: AdmissionRequest,
    private readonly settleWithinMs: number,
  ) {
    this.parts = [admission];
  }

  /** Throws the refusal. `timeLimitMs` is the longest the work can take, waiting and retries included. */
  static async open(request: AdmissionRequest, timeLimitMs: number): Promise<Charge> {
    const settleWithinMs = Math.ceil(timeLimitMs) + SETTLE_MARGIN_MS;
    return new Charge(await admit(request, { kind: "pending", settleWithinMs }), request, settleWithinMs);
  }

  get credits(): number {
    return this.parts.reduce((sum, part) => sum + part.charged, 0);
  }

  /** Latency counts from the opening, or from this call for work that had to wait its turn. */
  startClock(): void {
    this.startedAt = performance.now();
  }

  /**
   * Pays for more work, under the same checks, logged as "<endpoint> (<label>)". It stands or is refunded with the rest.
   * Throws the refusal.
   */
  async addPart(label: string, cost: number): Promise<void> {
    const endpoint = `${this.request.endpoint} (${label})`;
    const part = { ...this.request, id: undefined, cost, paid: this.credits, rated: false, endpoint };
    this.parts.push(await admit(part, { kind: "pending", settleWithinMs: this.settleWithinMs }));
  }

  addRetry(cost: number): Promise<void> {
    return this.addPart("retry", cost);
  }

  /** What to pass to `settleIn`, for a caller that stores the result in the same transaction. */
  settlements({ outcome, httpStatus, message }: WorkResult): Settlement[] {
    const latencyMs = performance.now() - this.startedAt;
    return this.parts.map(({ id, keyId }, index) => ({
      id,
      keyId,
      outcome,
      ...(index === 0 && { latencyMs, httpStatus, message }),
    }));
  }

  /** Never throws: the caller's reply should not wait for the database to come back, so that is tried behind it. */
  async settle(result: WorkResult): Promise<void> {
    const settlements = this.settlements(result);
    if (!(await trySettle(settlements))) void keepTrying(settlements);
  }
}

function trySettle(settlements: Settlement[]): Promise<boolean> {
  return Promise.all(settlements.map(settle)).then(
    () => true,
    () => false,
  );
}

async function keepTrying(settlements: Settlement[]): Promise<void> {
  for (const delay of SETTLE_RETRY_MS) {
    await sleep(delay, undefined, { ref: false });
    if (await trySettle(settlements)) return;
  }
  log.warn(
    { requests: settlements.map(({ id }) => id) },
    "could not settle; the charge will be refunded as abandoned",
  );
}
