import { accessSync, constants, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";

// The headless shell comes first: it opens a context in a fraction of the whole browser's time.
const COMMANDS = [
  "chromium-headless-shell",
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome.exe",
];
const MAC_APPS = ["Chromium", "Google Chrome"].map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`);

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function candidates(configured: string | undefined): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const onPath = (command: string): string[] => folders.map((folder) => resolve(folder, command));
  return configured
    ? [resolve(configured), ...onPath(configured)]
    : [...COMMANDS.flatMap(onPath), ...MAC_APPS];
}

/** The browser that `configured` names, or else the first on `PATH`. */
export function locateChromium(configured: string | undefined): string | undefined {
  return candidates(configured).find(isExecutable);
}
