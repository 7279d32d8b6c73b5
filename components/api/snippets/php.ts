import { JSON_NOTATION, literal, quoted, type Notation } from "./literal";
import { isEmpty, isStream, namedCall, type SnippetCall } from "./snippet-call";

const PHP: Notation = { ...JSON_NOTATION, text: (text) => quoted(text, "$"), map: ["[", "]"], arrow: " => " };

const invoke = (name: string, ...args: unknown[]): string =>
  `$hd->${name}(${args.map((arg) => literal(arg, PHP)).join(", ")})`;

function expression(call: SnippetCall): string {
  const named = namedCall(call);
  if (named) return invoke(named.name, named.subject, ...(isEmpty(named.options) ? [] : [named.options]));
  if (isStream(call)) return invoke("resumeStream", call.id);
  return invoke("request", call.method, call.path, ...(isEmpty(call.fields) ? [] : [call.fields]));
}

export function phpSnippet(call: SnippetCall, baseUrl: string): string {
  const use = isStream(call)
    ? `$stream = ${expression(call)};\nforeach ($stream as $event) {\n    print_r($event);\n}`
    : `$reply = ${expression(call)};\nprint_r($reply);`;
  return `<?php

require "vendor/autoload.php";

// Reads HYPEDATA_API_KEY.
$hd = new Hypedata\\Client(["base_url" => ${PHP.text(baseUrl)}]);
${use}`;
}
