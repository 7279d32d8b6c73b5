import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type { Finding, Skipped } from "@/lib/features/finder/finding";
import type { ScanResult } from "@/lib/features/finder/scan-collector";

const ADVICE = "Remove the key. If it has been pushed or published, rotate it in the Hypedata dashboard too.";

function rule(id: string, title: string, help: string, level: string, severity?: string): object {
  return {
    id,
    shortDescription: { text: title },
    fullDescription: { text: `${title}. ${help}` },
    help: { text: help },
    defaultConfiguration: { level },
    ...(severity && { properties: { tags: ["security"], "security-severity": severity } }),
  };
}

const RULES = [
  rule("live-key", "Hypedata live key", ADVICE, "error", "9.0"),
  rule("test-key", "Hypedata test key", ADVICE, "error", "4.0"),
  rule(
    "not-fully-read",
    "File not fully searched for keys",
    "Unpack or convert the file, and scan the result.",
    "warning",
  ),
];

/** Code-scanning pages know only files on disk, so what is inside an archive is placed on the archive's first line. */
function locationOf(path: string, line = 1): object {
  const [file = path, ...inner] = path.split("!/");
  const uri = isAbsolute(file)
    ? pathToFileURL(file).href
    : file
        .replace(/^(?:\.[\\/])+/, "")
        .split(/[\\/]/)
        .map((part) => encodeURIComponent(part.toWellFormed()))
        .join("/");
  return {
    physicalLocation: { artifactLocation: { uri }, region: { startLine: inner.length > 0 ? 1 : line } },
  };
}

/** SARIF reads square brackets in a message as a link, and a file's name is anyone's text. */
function message(text: string): object {
  return { text: text.replace(/[\\[\]]/g, "\\$&") };
}

function keyResult({ mode, keyId, sha256, path, line, commit }: Finding): object {
  const when = commit ? `, added in commit ${commit}` : "";
  return {
    ruleId: `${mode}-key`,
    level: "error",
    message: message(`The ${mode} key ${keyId} is in ${path}, line ${line}${when}.`),
    locations: [locationOf(path, line)],
    partialFingerprints: { "hypedataKey/v1": sha256 },
  };
}

/** A result and not a notification, because code-scanning pages list only results. */
function skippedResult({ path, reason }: Skipped): object {
  return {
    ruleId: "not-fully-read",
    level: "warning",
    message: message(`${path} was not fully read: ${reason}.`),
    locations: [locationOf(path)],
  };
}

export function scanAsSarif({ findings, skipped }: ScanResult): object {
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "hypedata-scan", rules: RULES } },
        results: [...findings.map(keyResult), ...skipped.map(skippedResult)],
      },
    ],
  };
}
