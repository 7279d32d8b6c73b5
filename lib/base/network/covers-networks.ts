import ipaddr from "ipaddr.js";

interface Span {
  first: bigint;
  last: bigint;
}

// Puts IPv6 above IPv4 on one number line, with a gap so that no span of one touches the other.
const IPV6_START = 1n << 33n;

function spanOf(network: string): Span {
  const [text = "", prefix] = network.split("/");
  const bytes = ipaddr.parse(text).toByteArray();
  const bits = bytes.length * 8;
  const size = 1n << BigInt(bits - Number(prefix ?? bits));
  const value = bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const first = value - (value % size) + (bits === 32 ? 0n : IPV6_START);
  return { first, last: first + size - 1n };
}

/** Whether every address in `inner` is also in `outer`. Both hold valid addresses and CIDRs. */
export function coversNetworks(outer: readonly string[], inner: readonly string[]): boolean {
  const spans = outer.map(spanOf).sort((one, other) => (one.first < other.first ? -1 : 1));
  return inner.map(spanOf).every(({ first, last }) => {
    let uncovered = first;
    for (const span of spans)
      if (span.first <= uncovered && span.last >= uncovered) uncovered = span.last + 1n;
    return uncovered > last;
  });
}
