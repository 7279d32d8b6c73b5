import { fork, type ChildProcess } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { setPriority } from "node:os";
import { log } from "@/lib/base/log/logger";

const NICENESS = 5;
const FIRST_RESTART_MS = 250;
const SLOWEST_RESTART_MS = 10_000;
/** A child that has lived this long is restarted at once again. */
const STABLE_MS = 30_000;

/** A child process that is restarted when it dies, and yields the processor to admissions. See `runAsChild`. */
export class Supervised {
  /** Settles with the first start: a child that cannot start at all is an error, not something to retry. */
  readonly started: Promise<unknown>;
  isReady = false;

  private readonly events = new EventEmitter().setMaxListeners(0);
  private child?: ChildProcess;
  private restart?: NodeJS.Timeout;
  private restartDelay = FIRST_RESTART_MS;
  private state: "starting" | "running" | "stopping" = "starting";

  constructor(
    private readonly name: string,
    private readonly file: string,
    private readonly args: string[] = [],
    private readonly env: Record<string, string> = {},
  ) {
    this.started = once(this.events, "ready");
    this.spawn();
  }

  async waitUntilReady(timeoutMs: number): Promise<void> {
    if (!this.isReady) await once(this.events, "ready", { signal: AbortSignal.timeout(timeoutMs) });
  }

  async stop(timeoutMs: number): Promise<void> {
    this.state = "stopping";
    clearTimeout(this.restart);
    const { child } = this;
    if (!child) return;
    const overdue = setTimeout(() => child.kill("SIGKILL"), timeoutMs);
    // Windows has no signal that a process can answer.
    if (this.isReady) child.send("stop", () => undefined);
    else child.kill();
    await new Promise((resolve) => child.once("exit", resolve));
    clearTimeout(overdue);
  }

  private spawn(): void {
    const bornAt = Date.now();
    // Its stdout joins stderr, which keeps ours for the command's own output.
    const child = fork(this.file, this.args, {
      env: { ...process.env, ...this.env },
      stdio: ["ignore", 2, 2, "ipc"],
    });
    this.child = child;
    try {
      if (child.pid) setPriority(child.pid, NICENESS);
    } catch {
      // We already run at a lower priority than that, and the child has inherited it.
    }
    child.on("message", (message) => {
      if (message !== "ready") return;
      log.debug({ child: this.name, child_pid: child.pid }, "child process ready");
      if (this.state === "starting") this.state = "running";
      this.isReady = true;
      this.events.emit("ready");
    });
    child.on("error", (error) => child.pid ?? this.onExit(error.message, bornAt));
    child.on("exit", (code, signal) => this.onExit(signal ?? `exit code ${code}`, bornAt));
  }

  private onExit(reason: string, bornAt: number): void {
    this.child = undefined;
    this.isReady = false;
    if (this.state === "starting")
      this.events.emit("error", new Error(`The ${this.name} did not start (${reason}).`));
    if (this.state !== "running") return;
    if (Date.now() - bornAt > STABLE_MS) this.restartDelay = FIRST_RESTART_MS;
    log.error({ child: this.name, reason }, "child process ended; restarting it");
    this.restart = setTimeout(() => this.spawn(), this.restartDelay);
    this.restartDelay = Math.min(this.restartDelay * 2, SLOWEST_RESTART_MS);
  }
}
