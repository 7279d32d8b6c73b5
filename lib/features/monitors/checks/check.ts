import type { Tx } from "@/lib/base/db/client";
import type { AlertEnding, AlertKind } from "@/lib/base/db/generated/client";
import type { Family } from "../family";
import type { MonitorSettings } from "../settings";

export interface Survey {
  tx: Tx;
  workspaceId: string;
  settings: MonitorSettings;
  now: Date;
  upSince: Date;
}

export interface Breach {
  state: "breach";
  detail: string;
  observed: number;
  reference: number;
  /** Keys to disable, if this starts an alert. */
  disable?: string[];
}

/**
 * `breach` starts an alert. `calm` ends one once it has lasted, and `over` ends it at once. `hold` does neither: it is
 * the margin between the two that keeps a figure near its threshold from flapping.
 */
export type MonitorVerdict =
  Breach | { state: "hold" } | { state: "calm" } | { state: "over"; ending: AlertEnding };

export const HOLD: MonitorVerdict = { state: "hold" };
export const CALM: MonitorVerdict = { state: "calm" };

export function over(ending: AlertEnding): MonitorVerdict {
  return { state: "over", ending };
}

export interface Check {
  kind: AlertKind;
  isOn(settings: MonitorSettings): boolean;
  /** Loads the data for all key families at once, and returns a function that checks one family. */
  prepare(survey: Survey, families: Family[]): Promise<(family: Family) => MonitorVerdict>;
}

export function inWords(count: number): string {
  return Math.round(count).toLocaleString("en-US");
}
