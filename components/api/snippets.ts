import { keysAsIds, pathOf, queryOf, targetOf, type ApiCall } from "./api-call";
import { placeholderOf, streamEventsOf, takesId } from "./endpoints";

const TOKEN_VARIABLES = { key: "HYPEDATA_API_KEY", service: "SERVICE_TOKEN", anyone: undefined };
const LONGEST_INLINE = 44;

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

function json(value: unknown): string {
  const inline = JSON.stringify(value);
  return keysAsIds(inline.length <= LONGEST_INLINE ? inline : JSON.stringify(value, null, 2));
}

export function curlSnippet(call: ApiCall, baseUrl: string): string {
  const { method, access, body } = call.endpoint;
  const query = method === "GET" ? queryOf(call) : [];
  const url = shellQuote(baseUrl + (method === "GET" ? pathOf(call) : targetOf(call)));
  const flags = [
    streamEventsOf(call.endpoint) && "-N",
    query.length > 0 && "-G",
    method !== "GET" && `-X ${method}`,
  ];
  const lines = [["curl", ...flags, url].filter(Boolean).join(" ")];
  if (TOKEN_VARIABLES[access]) lines.push(`-H "Authorization: Bearer $${TOKEN_VARIABLES[access]}"`);
  for (const [name, value] of query)
    lines.push(`--data-urlencode ${shellQuote(`${encodeURIComponent(name)}=${value}`)}`);
  if (body)
    lines.push(
      `-H "Content-Type: application/json"`,
      `-d ${shellQuote(json(call.fields ?? {}).replaceAll("\n", "\n  "))}`,
    );
  return lines.join(" \\\n  ");
}

function sdkExpression(call: ApiCall): string {
  const { endpoint, id, fields = {} } = call;
  const path = JSON.stringify(pathOf(call));
  const params = Object.keys(fields).length > 0 ? [json(fields)] : [];
  if (fields.format && fields.format !== "json") return `hd.download(${path}, ${params.join()})`;
  const method = endpoint["x-sdk-method"];
  if (!method) return `hd.request(${[`"${endpoint.method}"`, path, ...params].join(", ")})`;
  return `hd.${method}(${[...(takesId(endpoint) ? [json(id.trim() || placeholderOf(endpoint))] : []), ...params].join(", ")})`;
}

/** Undefined for a route that takes no API key, which the SDK is not for. */
export function sdkSnippet(call: ApiCall, baseUrl: string): string | undefined {
  if (call.endpoint.access !== "key") return undefined;
  const use = streamEventsOf(call.endpoint)
    ? `const stream = ${sdkExpression(call)};\nfor await (const event of stream) console.log(event);`
    : `const reply = await ${sdkExpression(call)};\nconsole.log(reply);`;
  return `import { Hypedata } from "@hypedata/sdk";\n\n// Reads HYPEDATA_API_KEY.\nconst hd = new Hypedata({ baseUrl: ${JSON.stringify(baseUrl)} });\n${use}`;
}
