/** How a file spells its characters and line ends, judged from its first bytes. */
export interface Layout {
  countLineEnds(bytes: Buffer, from: number, to: number): number;
  decode(bytes: Buffer, from: number, to: number): string;
}

const LF = 0x0a;
const CR = 0x0d;

export const UTF_8 = narrowLayout(LF);
const UTF_8_WITH_CR = narrowLayout(CR);
const UTF_16LE = wideLayout(0);
const UTF_16BE = wideLayout(1);

export function detectLayout(start: Buffer): Layout {
  const [first, second, third, fourth] = start;
  if ((first === 0xff && second === 0xfe) || (first && !second && third && !fourth)) return UTF_16LE;
  if ((first === 0xfe && second === 0xff) || (!first && second && !third && fourth)) return UTF_16BE;
  return start.includes(LF) || !start.includes(CR) ? UTF_8 : UTF_8_WITH_CR;
}

function narrowLayout(lineEnd: number): Layout {
  return {
    countLineEnds(bytes, from, to) {
      const range = bytes.subarray(from, to);
      let count = 0;
      for (let at = range.indexOf(lineEnd); at >= 0; at = range.indexOf(lineEnd, at + 1)) count++;
      return count;
    },
    decode: (bytes, from, to) => bytes.toString("utf8", from, to),
  };
}

/** `low` is the place of the low byte in each pair. */
function wideLayout(low: 0 | 1): Layout {
  return {
    countLineEnds(bytes, from, to) {
      let count = 0;
      for (let at = from & ~1; at < (to & ~1); at += 2) {
        if (bytes[at + low] === LF && bytes[at + 1 - low] === 0) count++;
      }
      return count;
    },
    decode(bytes, from, to) {
      const pairs = Buffer.from(bytes.subarray((from + 1) & ~1, Math.min(to, bytes.length) & ~1));
      return (low ? pairs.swap16() : pairs).toString("utf16le");
    },
  };
}
