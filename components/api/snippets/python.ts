import { bracket, JSON_NOTATION, literal, type Notation } from "./literal";
import { isEmpty, isStream, namedCall, type SnippetCall } from "./snippet-call";

const PYTHON: Notation = { ...JSON_NOTATION, words: { null: "None", true: "True", false: "False" } };

const value = (given: unknown): string => literal(given, PYTHON);
const invoke = (name: string, args: string[]): string => bracket([`hd.${name}(`, ")"], args, PYTHON.indent);

function expression(call: SnippetCall): string {
  const named = namedCall(call);
  if (named) {
    const keywords = Object.entries(named.options).map(([name, given]) =>
      /^[a-z]\w*$/.test(name) ? `${name}=${value(given)}` : `**${value({ [name]: given })}`,
    );
    return invoke(named.name, [value(named.subject), ...keywords]);
  }
  if (isStream(call)) return invoke("resume_stream", [value(call.id)]);
  return invoke(
    "request",
    [call.method, call.path, ...(isEmpty(call.fields) ? [] : [call.fields])].map(value),
  );
}

export function pythonSnippet(call: SnippetCall, baseUrl: string): string {
  const use = isStream(call)
    ? `with ${expression(call)} as stream:\n    for event in stream:\n        print(event)`
    : `reply = ${expression(call)}\nprint(reply)`;
  return `from hypedata import Hypedata

# Reads HYPEDATA_API_KEY.
hd = Hypedata(base_url=${value(baseUrl)})
${use}`;
}
