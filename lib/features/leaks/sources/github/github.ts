import { z } from "zod";
import { independentSteps } from "../independent-steps";
import type { Batch, LeakSource } from "../source";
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

  poll(stored, context) {
    const now = Date.now();
    let cursor = stored ?? { readUntil: now };
    const since = cursor.readUntil;
    let hasReadCommits = false;
    return independentSteps<Batch<Cursor, Blob | Comments>>(
      async function* commits() {
        await searchCommitMessages(since, context);
        hasReadCommits = true;
        yield { cursor, items: [] };
      },
      async function* issues() {
        for await (const items of searchIssues(since, context)) yield { cursor, items };
        if (hasReadCommits) cursor = { ...cursor, readUntil: now };
        yield { cursor, items: [] };
      },
      async function* code() {
        for await (const { pass, items } of searchCode(cursor.unfinishedPass ?? newCodePass(), context)) {
          yield { cursor: { ...cursor, unfinishedPass: pass.queries.length > 0 ? pass : undefined }, items };
        }
      },
    );
  },

  scan: (target, context) =>
    target.kind === "blob" ? scanBlob(target, context) : scanComments(target, context),

  async check(signal) {
    await githubClient(signal).json("/rate_limit", z.object({}));
  },
};
