import { JSON_NOTATION, literal, quoted, type Notation } from "./literal";
import { isEmpty, isStream, namedCall, type SnippetCall } from "./snippet-call";

const RUBY: Notation = {
  ...JSON_NOTATION,
  text: (text) => quoted(text, "#"),
  words: { null: "nil" },
  indent: "  ",
};

const invoke = (name: string, ...args: unknown[]): string =>
  `hd.${name}(${args.map((arg) => literal(arg, RUBY)).join(", ")})`;

function expression(call: SnippetCall): string {
  const named = namedCall(call);
  if (named) return invoke(named.name, named.subject, ...(isEmpty(named.options) ? [] : [named.options]));
  if (isStream(call)) return invoke("resume_stream", call.id);
  return invoke("request", call.method, call.path, ...(isEmpty(call.fields) ? [] : [call.fields]));
}

export function rubySnippet(call: SnippetCall, baseUrl: string): string {
  const use = isStream(call)
    ? `stream = ${expression(call)}\nstream.each { |event| p event }`
    : `reply = ${expression(call)}\np reply`;
  return `require "hypedata"

# Reads HYPEDATA_API_KEY.
hd = Hypedata::Client.new(base_url: ${RUBY.text(baseUrl)})
${use}`;
}
