import type { Finding } from "@/lib/features/finder/finding";
import type { ScanResult, ScanTotals } from "@/lib/features/finder/scan-collector";

const QUIET_START_MS = 2000;
const PROGRESS_INTERVAL_MS = { terminal: 200, log: 10_000 };
const ERASE_LINE = "\r\x1b[K";

export function scanAsJson({ findings, skipped }: ScanResult): object {
  return { findings: findings.map(({ keyId, ...rest }) => ({ key_id: keyId, ...rest })), skipped };
}

export function describeScan(result: ScanResult): string {
  const { findings, skipped } = result;
  const unread = skipped.map(
    ({ path, reason }) => `${printable(path)}: not fully read: ${printable(reason)}`,
  );
  return [...findings.map(describeFinding), unread.join("\n"), summarize(result)]
    .filter(Boolean)
    .join("\n\n");
}

/** A file's name is anyone's text, and must not move the cursor or forge a line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** One line that rewrites itself on a terminal, an occasional line in a log, and nothing on a short run. */
export function createProgress(stream: { isTTY?: boolean; write(text: string): unknown }): {
  update: (totals: ScanTotals) => void;
  clear: () => void;
} {
  let dueAt = Date.now() + QUIET_START_MS;
  let isShown = false;
  return {
    update(totals) {
      if (Date.now() < dueAt) return;
      dueAt = Date.now() + PROGRESS_INTERVAL_MS[stream.isTTY ? "terminal" : "log"];
      const line = `Scanning: ${describeTotals(totals)} so far`;
      stream.write(stream.isTTY ? ERASE_LINE + line : `${line}\n`);
      isShown = true;
    },
    clear() {
      if (isShown && stream.isTTY) stream.write(ERASE_LINE);
    },
  };
}

function describeFinding({ path, line, mode, keyId, encoding, context, commit }: Finding): string {
  const form = encoding === "plain" ? "" : ` (${encoding})`;
  const origin = commit ? `, added in commit ${commit.slice(0, 12)}` : "";
  return `${printable(path)}:${line}: ${mode} key ${keyId}${form}${origin}\n    ${context}`;
}

function summarize(result: ScanResult): string {
  const { findings, skipped } = result;
  const keys = new Set(findings.map(({ sha256 }) => sha256)).size;
  const places = findings.length > keys ? ` in ${count(findings.length, "place")}` : "";
  const nothing = skipped.length > 0 ? "No keys found in what could be read." : "No keys found.";
  const outcome = keys > 0 ? `Found ${count(keys, "key")}${places}.` : nothing;
  const gaps =
    skipped.length > 0 ? ` The scan is partial: ${count(skipped.length, "problem")} listed above.` : "";
  const advice =
    keys > 0 ? "\nRemove each key. If one has been pushed or published, rotate it in the dashboard too." : "";
  return `${outcome} Scanned ${describeTotals(result)}.${gaps}${advice}`;
}

function describeTotals({ files, bytes }: ScanTotals): string {
  const size = bytes < 1e6 ? count(bytes, "byte") : `${(bytes / 1e6).toFixed(1)} MB`;
  return `${count(files, "file")}, ${size}`;
}

function count(number: number, noun: string): string {
  return `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
}
