import { styleText } from "node:util";

/** `off` is something that the operator has not set up, and `invalid` a mistake in a setting. */
export type Status = "ok" | "off" | "warning" | "failed" | "invalid";

export interface StatusLine {
  name: string;
  status: Status;
  detail: string;
}

type Style = Parameters<typeof styleText>[0];

const MARKS: Record<Status, [string, Style]> = {
  ok: ["✓ on", "green"],
  off: ["○ off", "dim"],
  warning: ["! warning", "yellow"],
  failed: ["✗ failed", "red"],
  invalid: ["✗ invalid", "red"],
};

export function paint(style: Style, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

/** One aligned line for each. */
export function listStatusLines(findings: StatusLine[]): string {
  const nameWidth = Math.max(...findings.map(({ name }) => name.length));
  const markWidth = Math.max(...findings.map(({ status }) => MARKS[status][0].length));
  return findings
    .map(({ name, status, detail }) => {
      const [mark, style] = MARKS[status];
      return `  ${paint(style, mark.padEnd(markWidth))}  ${name.padEnd(nameWidth)}  ${detail}`;
    })
    .join("\n");
}
