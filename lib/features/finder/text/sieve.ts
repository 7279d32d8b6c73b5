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
/** Where every byte leads from a state whose row has not been worked out yet. Like `MATCHED`, it is never left. */
const UNEXPLORED = 2;

export function createSieve(patterns: Pattern[]): Sieve {
  let automaton: Automaton | undefined;
  return (bytes) => {
    automaton ??= new Automaton(patterns);
    const state = walk(automaton.table, bytes);
    return (state === UNEXPLORED ? automaton.explore(bytes) : state) === MATCHED;
  };
}

/** Walks four quarters side by side: one walk would spend most of its time waiting for the table. */
function walk(table: Uint16Array, bytes: Uint8Array): number {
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
    finishMatch(table, bytes, a, quarter) ||
    finishMatch(table, bytes, b, 2 * quarter) ||
    finishMatch(table, bytes, c, 3 * quarter) ||
    finishMatch(table, bytes, d, 4 * quarter)
  );
}

/** Follows a match begun in one quarter into the next, or into the few bytes after the last. `START` if it fails. */
function finishMatch(table: Uint16Array, bytes: Uint8Array, state: number, from: number): number {
  for (let at = from; at < bytes.length && state !== MATCHED && state !== UNEXPLORED; at++) {
    if (state === START && at > from + 3) break;
    state = table[(state << 8) | (bytes[at] as number)] as number;
  }
  return state === MATCHED || state === UNEXPLORED ? state : START;
}

/**
 * The subset construction: one row of 256 next states for each set of partial matches. A row is worked out when input
 * first reaches it, because most never are, and making them all would take longer than scanning a commit.
 */
class Automaton {
  table = new Uint16Array(1024 << 8).fill(UNEXPLORED);
  private readonly start: Node;
  private readonly end: Node;
  private readonly states: Node[][] = [[], [], []];
  private readonly numbers = new Map([["", START]]);
  /** Where each byte leads when it continues no match. */
  private readonly freshRow: Uint16Array;

  constructor(patterns: Pattern[]) {
    ({ start: this.start, end: this.end } = buildGraph(patterns));
    this.table.fill(MATCHED, MATCHED << 8, (MATCHED + 1) << 8);
    this.freshRow = Uint16Array.from({ length: 256 }, (_, byte) =>
      this.numberOf(this.start.next.get(byte) ?? []),
    );
  }

  /** Walks `bytes`, working out the rows that are missing. Returns the last state. */
  explore(bytes: Uint8Array): number {
    let state = START;
    for (let at = 0; at < bytes.length && state !== MATCHED; at++) {
      const cell = (state << 8) | (bytes[at] as number);
      if (this.table[cell] === UNEXPLORED) this.fillRow(state);
      state = this.table[cell] as number;
    }
    return state;
  }

  private fillRow(state: number): void {
    const reached = new Map<number, Node[]>();
    for (const node of this.states[state] ?? []) {
      node.next.forEach((targets, byte) => {
        reached.set(byte, (reached.get(byte) ?? this.start.next.get(byte) ?? []).concat(targets));
      });
    }
    const row = this.freshRow.slice();
    reached.forEach((targets, byte) => (row[byte] = this.numberOf(targets)));
    row[0] = state;
    this.table.set(row, state << 8);
  }

  private numberOf(nodes: Node[]): number {
    if (nodes.includes(this.end)) return MATCHED;
    const unique = [...new Set(nodes)].sort((left, right) => left.id - right.id);
    const name = unique.map((node) => node.id).join();
    if (!this.numbers.has(name)) this.numbers.set(name, this.states.push(unique) - 1);
    if (this.states.length << 8 > this.table.length) {
      const larger = new Uint16Array(2 * this.table.length).fill(UNEXPLORED);
      larger.set(this.table);
      this.table = larger;
    }
    return this.numbers.get(name) as number;
  }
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
