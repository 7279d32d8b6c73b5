/** A run of bytes to look for. NUL bytes are ignored throughout, so it matches in UTF-16 as well. */
export interface Pattern {
  /** The spellings of each character, in order. */
  steps: string[][];
  /** What may stand between two steps, any number of times. */
  gaps: string[];
}

/** Says whether any pattern occurs. Its speed does not depend on the input or the number of patterns. */
export type Sieve = (bytes: Uint8Array) => boolean;

interface Node {
  id: number;
  next: Map<number, Node[]>;
}

const START = 0;
const MATCHED = 1;

export function createSieve(patterns: Pattern[]): Sieve {
  let table: Uint16Array | undefined;
  return (bytes) => matches((table ??= compile(patterns)), bytes);
}

/** Walks four quarters side by side: one walk would spend most of its time waiting for the table. */
function matches(table: Uint16Array, bytes: Uint8Array): boolean {
  const quarter = bytes.length >> 2;
  let a = START;
  let b = START;
  let c = START;
  let d = START;
  for (let at = 0; at < quarter; at++) {
    a = table[(a << 8) | (bytes[at] as number)] as number;
    b = table[(b << 8) | (bytes[at + quarter] as number)] as number;
    c = table[(c << 8) | (bytes[at + 2 * quarter] as number)] as number;
    d = table[(d << 8) | (bytes[at + 3 * quarter] as number)] as number;
  }
  return (
    finishesMatch(table, bytes, a, quarter) ||
    finishesMatch(table, bytes, b, 2 * quarter) ||
    finishesMatch(table, bytes, c, 3 * quarter) ||
    finishesMatch(table, bytes, d, 4 * quarter)
  );
}

/** Follows a match begun in one quarter into the next, or into the few bytes after the last. */
function finishesMatch(table: Uint16Array, bytes: Uint8Array, state: number, from: number): boolean {
  for (let at = from; at < bytes.length && state !== MATCHED; at++) {
    if (state === START && at > from + 3) break;
    state = table[(state << 8) | (bytes[at] as number)] as number;
  }
  return state === MATCHED;
}

/** The subset construction: one row of 256 next states for each set of partial matches. */
function compile(patterns: Pattern[]): Uint16Array {
  const { start, end } = buildGraph(patterns);
  const states: Node[][] = [[], [end]];
  const numbers = new Map([["", START]]);
  const numberOf = (nodes: Node[]): number => {
    if (nodes.includes(end)) return MATCHED;
    const unique = [...new Set(nodes)].sort((left, right) => left.id - right.id);
    const name = unique.map((node) => node.id).join();
    if (!numbers.has(name)) numbers.set(name, states.push(unique) - 1);
    return numbers.get(name) as number;
  };

  const fresh = Uint16Array.from({ length: 256 }, (_, byte) => numberOf(start.next.get(byte) ?? []));
  const rows: Uint16Array[] = [];
  for (const [state, nodes] of states.entries()) {
    const row = state === MATCHED ? new Uint16Array(256).fill(MATCHED) : fresh.slice();
    const reached = new Map<number, Node[]>();
    for (const node of nodes) {
      node.next.forEach((targets, byte) => {
        reached.set(byte, (reached.get(byte) ?? start.next.get(byte) ?? []).concat(targets));
      });
    }
    reached.forEach((targets, byte) => (row[byte] = numberOf(targets)));
    row[0] = state;
    rows.push(row);
  }
  const table = new Uint16Array(rows.length << 8);
  rows.forEach((row, state) => table.set(row, state << 8));
  return table;
}

function buildGraph(patterns: Pattern[]): { start: Node; end: Node } {
  let count = 0;
  const newNode = (): Node => ({ id: count++, next: new Map() });
  const connect = (from: Node, spelling: string, to: Node): void => {
    const byte = spelling.charCodeAt(0);
    const target = spelling.length > 1 ? newNode() : to;
    from.next.set(byte, [...(from.next.get(byte) ?? []), target]);
    if (target !== to) connect(target, spelling.slice(1), to);
  };
  const start = newNode();
  const end = newNode();
  for (const { steps, gaps } of patterns) {
    let from = start;
    for (const [index, spellings] of steps.entries()) {
      const to = index === steps.length - 1 ? end : newNode();
      for (const spelling of spellings) connect(from, spelling, to);
      if (to !== end) for (const gap of gaps) connect(to, gap, to);
      from = to;
    }
  }
  return { start, end };
}
