import { afterAll, vi } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";

// Test files share a process, so each ends with the settings, clock and globals that it began with.
const settings = { ...process.env };

afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  applySettings({
    ...Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined])),
    ...settings,
  });
});
