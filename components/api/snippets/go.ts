import { bracket, indented, JSON_NOTATION, literal, type Notation } from "./literal";
import { isEmpty, isStream, namedCall, type Fields, type SnippetCall } from "./snippet-call";

const GO: Notation = {
  ...JSON_NOTATION,
  words: { null: "nil" },
  list: ["[]any{", "}"],
  map: ["map[string]any{", "}"],
  indent: "\t",
};
const FAIL = "if err != nil {\n\tlog.Fatal(err)\n}";

const value = (given: unknown): string => literal(given, GO);

function goName(name: string): string {
  return name.replace(/(?:^|_)([a-z\d]+)/g, (_, word: string) =>
    /^(url|ms)$/.test(word) ? word.toUpperCase() : word.charAt(0).toUpperCase() + word.slice(1),
  );
}

function optionValue(name: string, given: unknown): string {
  if (name === "retry") return options("RetryOptions", given as Fields);
  if (name === "max") return `hypedata.Ptr[int64](${value(given)})`;
  if (name === "headers") return literal(given, { ...GO, map: ["map[string]string{", "}"] });
  if (!Array.isArray(given)) return value(given);
  return literal(given, { ...GO, list: [typeof given[0] === "number" ? "[]int64{" : "[]string{", "}"] });
}

function options(type: string, fields: Fields | null): string {
  const given = Object.entries(fields ?? {}).filter(([, each]) => each !== null);
  if (given.length === 0) return "nil";
  return bracket(
    [`&hypedata.${type}{`, "}"],
    given.map(([name, each]) => `${goName(name)}: ${optionValue(name, each)}`),
    GO.indent,
  );
}

function targets(urls: unknown[]): string {
  if (urls.every((url) => typeof url === "string"))
    return bracket(["hypedata.URLs(", ")"], urls.map(value), GO.indent);
  const each = urls.map((given) => {
    const { url, ...own } = typeof given === "string" ? { url: given } : ((given ?? {}) as Fields);
    return `{URL: ${value(url ?? "")}, ScrapeOptions: ${options("ScrapeOptions", own)}}`;
  });
  return bracket(["[]hypedata.Target{", "}"], each, GO.indent);
}

function expression(call: SnippetCall): string {
  const named = namedCall(call);
  if (named) {
    const name = goName(named.name);
    const subject = named.name === "stream" ? targets([named.subject].flat()) : value(named.subject);
    return `hd.${name}(ctx, ${subject}, ${options(`${name}Options`, named.options)})`;
  }
  if (isStream(call)) return `hd.ResumeStream(ctx, ${value(call.id)}, 0)`;
  return `hd.Request(ctx, "${call.method}", ${value(call.path)}, ${value(isEmpty(call.fields) ? null : call.fields)})`;
}

export function goSnippet(call: SnippetCall, baseUrl: string): string {
  const use = isStream(call)
    ? `stream := ${expression(call)}\ndefer stream.Close()\nfor stream.Next() {\n\tfmt.Printf("%+v\\n", stream.Event())\n}\n${FAIL.replace("if", "if err := stream.Err();")}`
    : `reply, err := ${expression(call)}\n${FAIL}\n${namedCall(call) ? 'fmt.Printf("%+v\\n", reply)' : "fmt.Println(string(reply))"}`;
  return `package main

import (
\t"context"
\t"fmt"
\t"log"

\t"hypedata.io/go/hypedata"
)

func main() {
\tctx := context.Background()
\t// Reads HYPEDATA_API_KEY.
\thd := hypedata.New(hypedata.WithBaseURL(${value(baseUrl)}))
${indented(use, GO.indent)}
}`;
}
