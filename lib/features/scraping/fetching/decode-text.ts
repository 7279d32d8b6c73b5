import { isUtf8 } from "node:buffer";
import { decodeBuffer, getEncoding } from "encoding-sniffer";

const SNIFFED_BYTES = 4096;
const SEARCHED_BYTES = 1024 * 1024;
const META_CHARSET = /<meta\s[^<>]{0,200}charset[^<>]{0,200}>/i;
const LOWEST_BYTE_OF_A_MARK = 0xef;
// The one encoding in use on the web that encoding-sniffer lacks.
const ISO_2022_JP = /charset\s*=\s*["']?iso-2022-jp/i;

/** The encoding that a `<meta>` names past the first bytes, where long scripts and styles can push it. */
function lateEncoding(bytes: Buffer): string {
  const [declaration = ""] = META_CHARSET.exec(bytes.toString("latin1", 0, SEARCHED_BYTES)) ?? [];
  return getEncoding(Buffer.from(declaration, "latin1"), { defaultEncoding: "windows-1252" });
}

/** Decodes as browsers do: by byte-order mark, then header, then `<meta>`; else UTF-8 if valid, or windows-1252. */
export function decodeText(bytes: Buffer, contentType = ""): string {
  const label = /;\s*charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType)?.[1]?.toLowerCase();
  if (label === "utf-8" && (bytes[0] ?? 0) < LOWEST_BYTE_OF_A_MARK) return bytes.toString();
  if (ISO_2022_JP.test(label ? contentType : bytes.toString("latin1", 0, SNIFFED_BYTES))) {
    return new TextDecoder("iso-2022-jp").decode(bytes);
  }
  return decodeBuffer(bytes, {
    maxBytes: SNIFFED_BYTES,
    transportLayerEncodingLabel: label,
    defaultEncoding: isUtf8(bytes) ? "utf-8" : lateEncoding(bytes),
  });
}
