import { isStream, type SnippetCall } from "./snippet-call";

const TOKENS = { key: "$HYPEDATA_API_KEY", service: "$SERVICE_TOKEN", anyone: undefined };
const LONGEST_INLINE = 44;

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

export function prettyJson(value: unknown): string {
  const inline = JSON.stringify(value);
  return inline.length <= LONGEST_INLINE ? inline : JSON.stringify(value, null, 2);
}

/** With a `token`, the command runs as it stands. Without, it reads the token from the environment. */
export function curlSnippet(call: SnippetCall, baseUrl: string, token = TOKENS[call.access]): string {
  const { method, path, fields, hasBody } = call;
  const query = Object.entries(hasBody ? {} : fields)
    .filter(([, value]) => value !== null)
    .map(
      ([name, value]) =>
        [name, typeof value === "string" ? value : JSON.stringify(value)] as [string, string],
    );
  // A query that needs no escaping is easier to read in the URL.
  const isPlain = query.flat().every((text) => /^[\w.:/-]+$/.test(text));
  const asFlags = method === "GET" && !isPlain ? query : [];
  const search = isPlain
    ? query.map((pair) => pair.join("=")).join("&")
    : new URLSearchParams(query).toString();
  const inUrl = search && asFlags.length === 0 ? `?${search}` : "";
  const flags = [isStream(call) && "-N", asFlags.length > 0 && "-G", method !== "GET" && `-X ${method}`];
  const lines = [["curl", ...flags, shellQuote(baseUrl + path + inUrl)].filter(Boolean).join(" ")];
  if (token) lines.push(`-H "Authorization: Bearer ${token}"`);
  for (const [name, value] of asFlags)
    lines.push(`--data-urlencode ${shellQuote(`${encodeURIComponent(name)}=${value}`)}`);
  if (hasBody)
    lines.push(
      `-H "Content-Type: application/json"`,
      `-d ${shellQuote(prettyJson(fields).replaceAll("\n", "\n  "))}`,
    );
  return lines.join(" \\\n  ");
}
