import type { Mode } from "@/lib/base/input/fields";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";

const ID_PREFIX = "key_";
const ID_LENGTH = 6;
const BODY_LENGTH = 32;
const TOKEN = /hd_(live|test)_([\w-]{32})/;
const WHOLE_TOKEN = new RegExp(`^${TOKEN.source}$`);

/** All that is ever kept of a token. */
export interface KeyIdentity {
  keyId: string;
  mode: Mode;
  digest: string;
}

export function newKeyId(): string {
  return ID_PREFIX + randomLettersAndDigits(ID_LENGTH);
}

/** A fresh secret that starts with the key's id, so that whoever holds it can find its row. */
export function mintToken(mode: Mode, keyId: string): string {
  return `hd_${mode}_${keyId.slice(ID_PREFIX.length)}${randomLettersAndDigits(BODY_LENGTH - ID_LENGTH)}`;
}

/** How a key is shown once its secret is gone. */
export function tokenHint(mode: Mode, keyId: string): string {
  return `hd_${mode}_${keyId.slice(ID_PREFIX.length)}…`;
}

function identify(match: RegExpExecArray | null): KeyIdentity | null {
  if (!match?.[2]) return null;
  return {
    keyId: ID_PREFIX + match[2].slice(0, ID_LENGTH),
    mode: match[1] as Mode,
    digest: sha256Hex(match[0]),
  };
}

/** Null unless `text` is exactly one token. */
export function readToken(text: string): KeyIdentity | null {
  return identify(WHOLE_TOKEN.exec(text));
}

/** The first token within pasted text, such as a header or a line of `.env`. */
export function findToken(text: string): KeyIdentity | null {
  return identify(TOKEN.exec(text));
}
