/** Past this, a hunk's line number is not believed: reaching it costs a byte a line. */
const MAX_LINE = 2_000_000;

export interface DiffSides {
  /** The added lines, each on the line that it has in the new file. */
  added: string;
  /** Everything else, which was already in the old file. */
  earlier: string;
}

/** Takes the markers off a unified diff, which would otherwise split base64 that is wrapped over lines. */
export function diffSides(diff: string): DiffSides {
  const added: string[] = [];
  const earlier: string[] = [];
  let nextLine = 1;
  for (const line of diff.split("\n")) {
    if (line.startsWith("+")) {
      added.push(`${line.slice(1)}\n`);
      nextLine++;
      continue;
    }
    const hunkStart = /^@@ -[\d,]+ \+(\d+)/.exec(line)?.[1];
    const skipped = hunkStart
      ? Math.min(Number(hunkStart), MAX_LINE) - nextLine
      : Number(line.startsWith(" "));
    if (skipped > 0) {
      added.push("\n".repeat(skipped));
      nextLine += skipped;
    }
    earlier.push(line.replace(/^[- ]/, ""));
  }
  return { added: added.join(""), earlier: earlier.join("\n") };
}
