import { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import type { LeakSource } from "../source";
import { SourceError } from "../source-errors";
import { githubClient, missingGithubToken } from "./github-client";
import { scanBlob, type Blob } from "./scan-blob";
import { newCodePass, searchCode, type CodePass } from "./search-code";
import { scanComments, searchCommitMessages, searchIssues, type Comments } from "./search-discussions";

interface Cursor {
  /** For commits and issues. */
  readUntil: number;
  unfinishedPass?: CodePass;
}

export const githubSource: LeakSource<Cursor, Blob | Comments> = {
  name: "github",
  missingSetting: missingGithubToken,

  async *poll(stored, context) {
    const now = Date.now();
    let cursor = stored ?? { readUntil: now };
    // The searches have separate limits and fail separately, so neither may keep the other from running.
    const failures: unknown[] = [];
    try {
      await searchCommitMessages(cursor.readUntil, context);
      for await (const items of searchIssues(cursor.readUntil, context)) yield { cursor, items };
      cursor = { ...cursor, readUntil: now };
      yield { cursor, items: [] };
    } catch (error) {
      failures.push(error);
    }

    let sawCanary = false;
    for await (const { pass, items } of searchCode(cursor.unfinishedPass ?? newCodePass(), context)) {
      sawCanary = pass.sawCanary;
      yield { cursor: { ...cursor, unfinishedPass: pass.queries.length > 0 ? pass : undefined }, items };
    }
    if (leakSettings().LEAK_CANARY_TOKEN && !sawCanary) {
      throw new SourceError(
        "Searching for the key prefix did not find the canary, so it would miss real keys too.",
      );
    }
    if (failures.length > 0) throw failures[0];
  },

  scan: (target, context) =>
    target.kind === "blob" ? scanBlob(target, context) : scanComments(target, context),

  async check(signal) {
    await githubClient(signal).json("/rate_limit", z.object({}));
  },
};
