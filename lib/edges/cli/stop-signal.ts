/** Fires when the process is asked to stop. From this call on, a signal no longer ends the process by itself. */
export function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  const stop = (): void => stopping.abort(new Error("Interrupted."));
  // "disconnect" comes when a parent that holds a channel to us is gone.
  for (const event of ["SIGINT", "SIGTERM", "SIGHUP", "disconnect"]) process.on(event, stop);
  return stopping.signal;
}
