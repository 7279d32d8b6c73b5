/** Compressed formats that we recognise but cannot open, by the hex of their first bytes. */
const SIGNATURES = Object.entries({
  xz: "fd377a585a00",
  lzma: "5d0000..0.ffffffffffffffff",
  bzip2: "425a683[1-9]314159265359",
  zstd: "28b52ffd",
  lz4: "04224d18",
  lzip: "4c5a495001",
  compress: "1f9d[89]",
  "7z": "377abcaf271c",
  rar: "526172211a07",
  cab: "4d53434600000000",
  deb: "213c617263683e0a64656269616e",
  rpm: "edabeedb",
  xar: "78617221001c",
  squashfs: "68737173......00",
  "git pack": "5041434b0000000[23]",
});
const ANY_SIGNATURE = new RegExp(`^(?:${SIGNATURES.map(([, hex]) => hex).join("|")})`);

export function closedFormatOf(start: Buffer): string | undefined {
  const hex = start.toString("hex", 0, 16);
  if (!ANY_SIGNATURE.test(hex)) return undefined;
  return SIGNATURES.find(([, signature]) => new RegExp(`^${signature}`).test(hex))?.[0];
}
