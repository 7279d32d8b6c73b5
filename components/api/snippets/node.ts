import { prettyJson } from "./curl";
import { isEmpty, isStream, type SnippetCall } from "./snippet-call";

function expression({ method, path, fields, sdkMethod, id }: SnippetCall): string {
  const params = isEmpty(fields) ? [] : [prettyJson(fields)];
  if (fields.format && fields.format !== "json")
    return `hd.download(${JSON.stringify(path)}, ${params.join()})`;
  if (!sdkMethod) return `hd.request(${[`"${method}"`, JSON.stringify(path), ...params].join(", ")})`;
  return `hd.${sdkMethod}(${[...(id ? [JSON.stringify(id)] : []), ...params].join(", ")})`;
}

export function nodeSnippet(call: SnippetCall, baseUrl: string): string {
  const use = isStream(call)
    ? `const stream = ${expression(call)};\nfor await (const event of stream) console.log(event);`
    : `const reply = await ${expression(call)};\nconsole.log(reply);`;
  return `import { Hypedata } from "@hypedata/sdk";

// Reads HYPEDATA_API_KEY.
const hd = new Hypedata({ baseUrl: ${JSON.stringify(baseUrl)} });
${use}`;
}
