/** Formats that we recognise but cannot open, by the hex of their first bytes. */
const SIGNATURES = Object.entries({
  lzma: "5d0000..0.(?:ffffffffffffffff|........0000000000)",
  lz4: "04224d18|02214c18",
  lzip: "4c5a495001",
  lzop: "894c5a4f000d0a",
  lzfse: "627678[36][12e]....[0-9a-f]{2}00",
  Snappy: "ff060000734e61507059",
  compress: "1f9d[89]",
  "7z": "377abcaf271c",
  rar: "526172211a07",
  cab: "4d53434600000000",
  wim: "4d5357494d000000",
  rpm: "edabeedb",
  xar: "78617221001c",
  squashfs: "68737173......00",
  Parquet: "5041523115",
  Avro: "4f626a01",
  PDF: "255044462d3[12]2e",
}).map(([name, hex]) => ({ name, pattern: new RegExp(`^(?:${hex})`) }));
const ANY_SIGNATURE = new RegExp(SIGNATURES.map(({ pattern }) => pattern.source).join("|"));

/** A PDF draws its text piece by piece, often by glyph number, so a key on the page need not be a key in the file. */
const PDF_REASON = "only the raw streams of a PDF are searched, not the text on its pages";

/** Why a file that starts so cannot be read in full, if that is so. `mayBeRandom` discounts the shortest signature. */
export function whyClosed(start: Buffer, mayBeRandom = false): string | undefined {
  const hex = start.toString("hex", 0, 16);
  const name = ANY_SIGNATURE.test(hex) && SIGNATURES.find(({ pattern }) => pattern.test(hex))?.name;
  if (!name || (mayBeRandom && name === "compress")) return undefined;
  return name === "PDF" ? PDF_REASON : `the ${name} format cannot be opened`;
}
