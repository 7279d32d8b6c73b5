/** A copy instruction that names no length means this one. */
const DEFAULT_COPY_BYTES = 0x10000;

/**
 * The object that a git delta makes of `base`: two sizes, then instructions to copy from the base or to insert.
 * Null if the delta does not fit the base, or would make more than `maxBytes`.
 */
export function applyDelta(base: Buffer, delta: Buffer, maxBytes: number): Buffer | null {
  let at = 0;
  const size = (): number => {
    let value = 0;
    for (let factor = 1, byte = 0x80; byte & 0x80; factor *= 128)
      value += ((byte = delta[at++] ?? 0) & 0x7f) * factor;
    return value;
  };
  /** A number of `count` bytes, of which only those that `present` has a bit for are written. */
  const sparse = (present: number, count: number): number => {
    let value = 0;
    for (let index = 0; index < count; index++)
      if (present & (1 << index)) value += (delta[at++] ?? 0) * 256 ** index;
    return value;
  };
  const [baseSize, resultSize] = [size(), size()];
  if (baseSize !== base.length || !(resultSize <= maxBytes)) return null;

  const result = Buffer.allocUnsafe(resultSize);
  let written = 0;
  while (at < delta.length) {
    const instruction = delta[at++] as number;
    const isCopy = instruction >= 0x80;
    const from = isCopy ? sparse(instruction, 4) : at;
    const length = isCopy ? sparse(instruction >> 4, 3) || DEFAULT_COPY_BYTES : instruction;
    const source = isCopy ? base : delta;
    if (from + length > source.length || written + length > resultSize) return null;
    written += source.copy(result, written, from, from + length);
    if (!isCopy) at += length;
  }
  return written === resultSize ? result : null;
}
