import { tokenHint } from "@/lib/features/keys/token";
import { redactSecrets } from "@/lib/base/log/redact";
import { UTF_8, type Layout } from "./text/layout";
import { locateKeys, type LocatedKey } from "./text/locate-keys";

const CONTEXT_BYTES = 240;
const CONTEXT_CHARACTERS = 60;
/** More keys than can stand within CONTEXT_BYTES of one another. */
const NEIGHBOURS = 32;
// Whatever else looks like a secret goes too: someone else's token, or ours in a form we cannot read.
const OPAQUE_RUN = /[A-Za-z0-9+%\\]{20,}/g;

/** Cuts every key in `text`, in any encoding, down to its public id. The result is safe to store. */
export function maskKeys(text: string): string {
  const bytes = Buffer.from(text);
  return maskRange(bytes, locateKeys(bytes), UTF_8, 0, bytes.length).replaceAll("\0", "\ufffd");
}

/** The line around `keys[index]`, short, masked and printable. `keys` is every key in `bytes`. */
export function maskedContext(bytes: Buffer, keys: LocatedKey[], index: number, layout: Layout): string {
  const { mode, keyId, start, end } = keys[index] as LocatedKey;
  const near = keys.slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS);
  const lines = (from: number, to: number): string[] =>
    maskRange(bytes, near, layout, from, to).split(/[\r\n]/);
  const before = tidy(lines(Math.max(0, start - CONTEXT_BYTES), start).at(-1) ?? "");
  const after = tidy(lines(end, end + CONTEXT_BYTES)[0] ?? "");
  return [
    before.length > CONTEXT_CHARACTERS ? `…${before.slice(-CONTEXT_CHARACTERS)}` : before,
    tokenHint(mode, keyId),
    after.length > CONTEXT_CHARACTERS ? `${after.slice(0, CONTEXT_CHARACTERS)}…` : after,
  ]
    .join("")
    .replace(/…+/g, "…")
    .trim()
    .toWellFormed();
}

function maskRange(bytes: Buffer, keys: LocatedKey[], layout: Layout, from: number, to: number): string {
  let text = "";
  let at = from;
  for (const key of keys) {
    if (key.end <= at || key.start >= to) continue;
    text += layout.decode(bytes, at, Math.max(at, key.start)) + tokenHint(key.mode, key.keyId);
    at = key.end;
  }
  return text + layout.decode(bytes, at, Math.max(at, to));
}

function tidy(text: string): string {
  const printable = text.replace(/[\0\p{Cf}]/gu, "").replace(/[\p{Cc}\p{Zl}\p{Zp}\ufffd]+/gu, " ");
  return redactSecrets(printable).replace(OPAQUE_RUN, "…");
}
