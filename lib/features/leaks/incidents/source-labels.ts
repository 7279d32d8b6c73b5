import type { SourceName } from "@/lib/base/config/leaks";

/** `report` is the public form; `local` is a file on this server, such as the demo's package. */
export type SightingSource = SourceName | "report" | "local";

export const SOURCE_LABELS: Record<SightingSource, string> = {
  github: "GitHub",
  gists: "GitHub Gists",
  gitlab: "GitLab",
  npm: "npm",
  pypi: "PyPI",
  rubygems: "RubyGems",
  pastebin: "Pastebin",
  pastegg: "paste.gg",
  report: "Public report",
  local: "Local package",
};

/** Completes "The key was …". */
export function howFound(source: SightingSource): string {
  if (source === "report") return "reported to us as leaked";
  return source === "local" ? "found in a local package" : `found on ${SOURCE_LABELS[source]}`;
}
