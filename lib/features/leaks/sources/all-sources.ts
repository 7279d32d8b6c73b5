import { leakSettings, type SourceName } from "@/lib/base/config/leaks";
import { gistsSource } from "./github/gists";
import { githubSource } from "./github/github";
import { gitlabSource } from "./gitlab/gitlab";
import { npmSource } from "./npm/npm";
import { pastebinSource } from "./pastes/pastebin";
import { pasteggSource } from "./pastes/pastegg";
import { pypiSource } from "./pypi";
import { rubygemsSource } from "./rubygems";
import type { LeakSource } from "./source";

export const SOURCES: Record<SourceName, LeakSource> = {
  github: githubSource,
  gists: gistsSource,
  gitlab: gitlabSource,
  npm: npmSource,
  pypi: pypiSource,
  rubygems: rubygemsSource,
  pastebin: pastebinSource,
  pastegg: pasteggSource,
};

/** For the operator: why a source cannot run, or null when it can. */
export function whyNotConfigured(name: SourceName): string | null {
  if (!leakSettings().LEAK_SOURCES.includes(name))
    return "It is switched off. Add it to LEAK_SOURCES to search it.";
  const missing = SOURCES[name].missingSetting?.();
  return missing ? `${missing} is not set.` : null;
}
