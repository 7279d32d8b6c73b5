export type KeyEncoding = "plain" | "utf-16" | "percent" | "escape" | "hex" | "base64";

/** One key in one file. It never holds the token. */
export interface Finding {
  keyId: string;
  /** Hex digest of the whole token. */
  sha256: string;
  mode: "live" | "test";
  /** The path given, then `!/` and a name for each archive entered. Keys in it are masked. */
  path: string;
  /** Counted from 1. A key in a file's name or other metadata is on line 1. */
  line: number;
  encoding: KeyEncoding;
  /** The text around the key on its line, masked and free of control characters. */
  context: string;
  /** In git history, the commit that first has the key in this file or in its message, where git can tell. */
  commit?: string;
}

export interface Skipped {
  path: string;
  reason: string;
}

export interface FindResult {
  findings: Finding[];
  /** What could not be read. Any entry makes the scan partial. */
  skipped: Skipped[];
  /**
   * Set when the source itself failed or the scan was aborted, so another try may get further.
   * A damaged archive never sets it. `findings` holds what was found until then.
   */
  sourceError?: Error;
}
