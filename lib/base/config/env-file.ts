import { readFileSync, statSync } from "node:fs";
import { parseEnv } from "node:util";

/** `NAME=value`, whose quotes may span lines, or else any one line. */
const ENTRY = /^[ \t]*(?:(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*((?:"[^"]*"|'[^']*'|`[^`]*`)?.*)|(.*))/gm;

function decode(bytes: Buffer): string {
  const mark = bytes.toString("hex", 0, 2);
  return new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8").decode(bytes);
}

function doubtAbout(value: string): string | undefined {
  if (value.includes("\uFFFD")) return "is not UTF-8 text. Save the file as UTF-8";
  if (/^[“”‘’]/.test(value)) return "has curly quotes, which count as part of it. Use straight ones";
  return undefined;
}

/**
 * Reads a file as editors save it: UTF-8 with or without a byte-order mark, or UTF-16 with one; any line ends. A bad line
 * is only a warning, since `hypedata scan` runs in folders whose `.env` is another program's.
 */
export function readEnvFile(path: string, warn?: (problem: string) => void): NodeJS.Dict<string> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return {};
  const text = decode(readFileSync(path)).replace(/\r\n?/g, "\n");
  const values: NodeJS.Dict<string> = {};
  let line = 1;
  // Node's parser gets one entry at a time, as it joins any line that it cannot read to the name that follows.
  for (const [entry, name, written, other = ""] of text.matchAll(ENTRY)) {
    if (name) {
      const { value = "" } = parseEnv(`value=${written}\n`) as NodeJS.Dict<string>;
      values[name] = value;
      const doubt = doubtAbout(value);
      if (doubt) warn?.(`${path}, line ${line}: the value of ${name} ${doubt}.`);
    } else if (/^\s*[^#\s]/.test(other)) {
      warn?.(`${path}, line ${line}: ignored, as it is neither NAME=value nor a # comment.`);
    }
    line += entry.split("\n").length;
  }
  return values;
}
