export type ReleaseSlot = () => void;

/** A concurrency limit whose waiting workspaces take turns, so one long queue does not hold up the others. */
export class FairSlots {
  private taken = 0;
  private readonly waiting = new Map<string, Set<() => void>>();

  constructor(
    private readonly capacity: () => number,
    private readonly onIdle?: () => void,
  ) {}

  /** Waits for a slot until `signal` aborts. Call the result exactly once. */
  async acquire(workspaceId: string, signal: AbortSignal): Promise<ReleaseSlot> {
    signal.throwIfAborted();
    if (this.taken < this.capacity()) this.taken++;
    else await this.waitForTurn(workspaceId, signal);
    return () => {
      this.handOn();
    };
  }

  async run<Result>(workspaceId: string, signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    const release = await this.acquire(workspaceId, signal);
    try {
      return await work();
    } finally {
      release();
    }
  }

  private waitForTurn(workspaceId: string, signal: AbortSignal): Promise<void> {
    const queue = this.waiting.get(workspaceId) ?? new Set();
    this.waiting.set(workspaceId, queue);
    return new Promise((resolve, reject) => {
      const start = (): void => {
        signal.removeEventListener("abort", leave);
        resolve();
      };
      const leave = (): void => {
        queue.delete(start);
        if (queue.size === 0) this.waiting.delete(workspaceId);
        reject(signal.reason);
      };
      queue.add(start);
      signal.addEventListener("abort", leave, { once: true });
    });
  }

  private handOn(): void {
    const [next] = this.waiting;
    if (!next) {
      if (--this.taken === 0) this.onIdle?.();
      return;
    }
    const [workspaceId, queue] = next;
    const [start] = queue;
    this.waiting.delete(workspaceId);
    if (queue.size > 1) this.waiting.set(workspaceId, queue);
    if (!start) return;
    queue.delete(start);
    start();
  }
}
