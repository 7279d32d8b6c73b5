export interface ShiftedClock {
  /** It runs on from there. */
  setTo(time: number): void;
  restore(): void;
}

/**
 * Moves this process's clock, so that real operations leave a dated past and the append-only ledger and audit log need
 * no rewriting. Nothing else may be running in the process meanwhile.
 */
export function shiftClock(): ShiftedClock {
  const RealDate = Date;
  let offset = 0;
  const now = (): number => RealDate.now() + offset;
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args) => Reflect.construct(target, args.length > 0 ? args : [now()]) as Date,
    get: (target, name): unknown => (name === "now" ? now : Reflect.get(target, name)),
  });
  return {
    setTo: (time) => void (offset = time - RealDate.now()),
    restore: () => void (globalThis.Date = RealDate),
  };
}
