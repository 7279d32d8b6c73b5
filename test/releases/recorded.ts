import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { packagePath } from "@/lib/base/config/package-files";

/** Protects nothing: it is the AUTH_SECRET of the recorded databases, which hold made-up data. */
export const RECORDED_SECRET = "the-secret-of-the-recorded-databases";
export const SECRETS_PURPOSE = "recorded secrets";

export function recordedFiles(commit: string) {
  return {
    database: packagePath("test", "releases", commit, "database.tar.gz"),
    promises: packagePath("test", "releases", commit, "promises.json.gz"),
  };
}

/** What record.ts noted of a release: its OpenAPI document, commands, settings, migrations and answers. */
export function readPromises(commit: string) {
  return JSON.parse(gunzipSync(readFileSync(recordedFiles(commit).promises)).toString());
}
