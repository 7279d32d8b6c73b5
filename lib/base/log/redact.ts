// The six characters left showing are the key's public id. Underscores may arrive percent-encoded.
const KEY = /(hd(?:_|%5f)(?:live|test)(?:_|%5f)[\w-]{6})[\w-]{4,}/gi;
const KEY_IN_QUERY = /([?&]api_key=)(?!hd_(?:live|test)_[\w-]{6}…)[^&\s"\\]+/gi;
const BEARER = /(\bbearer\s+)(?!hd_(?:live|test)_[\w-]{6}…)[\w.~+/=-]{20,}/gi;
const URL_PASSWORD = /(:\/\/[^\s/:@"]{0,200}:)[^\s/@"]{1,500}@/g;

/** Masks API keys, bearer tokens and URL passwords wherever they stand in `text`. */
export function redactSecrets(text: string): string {
  return text
    .replace(KEY, "$1…")
    .replace(KEY_IN_QUERY, "$1…")
    .replace(BEARER, "$1…")
    .replace(URL_PASSWORD, "$1…@");
}
