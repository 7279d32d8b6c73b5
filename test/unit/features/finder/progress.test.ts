import { afterEach, expect, test, vi } from "vitest";
import { createProgress } from "@/lib/edges/cli/scan-report";

afterEach(() => vi.useRealTimers());

function writtenOver(seconds: number, isTTY: boolean): string[] {
  vi.useFakeTimers();
  const written: string[] = [];
  const progress = createProgress({ isTTY, write: (text) => written.push(text) });
  for (let second = 1; second <= seconds; second++) {
    vi.advanceTimersByTime(1000);
    progress.update({ files: 1000 * second, bytes: 1.5e6 * second });
  }
  progress.clear();
  return written;
}

test("a short run shows no progress", () => {
  expect(writtenOver(1, true)).toEqual([]);
});

test("a log gets a plain line every ten seconds", () => {
  expect(writtenOver(15, false)).toEqual([
    "Scanning: 2,000 files, 3.0 MB so far\n",
    "Scanning: 12,000 files, 18.0 MB so far\n",
  ]);
});

test("a terminal gets one line, erased at the end", () => {
  expect(writtenOver(2, true)).toEqual(["\r\x1b[KScanning: 2,000 files, 3.0 MB so far", "\r\x1b[K"]);
});
