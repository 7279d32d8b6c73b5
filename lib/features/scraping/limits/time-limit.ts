import { setMaxListeners } from "node:events";

interface TimeLimit {
  ms: number;
  signal: AbortSignal;
  timeoutError: () => Error;
}

/**
 * Gives `work` a signal that aborts when the time is up or the caller's `signal` aborts. Rejects at that moment, even if
 * `work` is in a step that cannot be interrupted, such as a name lookup.
 */
export function withTimeLimit<Result>(
  { ms, signal, timeoutError }: TimeLimit,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const controller = new AbortController();
    const cleanUp = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", cancel);
    };
    const stop = (reason: unknown): void => {
      cleanUp();
      reject(reason);
      controller.abort(reason);
    };
    const cancel = (): void => {
      stop(signal.reason);
    };
    const timer = setTimeout(() => {
      stop(timeoutError());
    }, ms);
    // All the items of a stream listen to one signal. `AbortSignal.any` would keep each of them in memory.
    setMaxListeners(0, signal);
    signal.addEventListener("abort", cancel);
    work(controller.signal).finally(cleanUp).then(resolve, reject);
  });
}
