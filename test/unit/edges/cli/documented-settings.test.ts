import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "@/lib/base/config/package-files";

test("the configuration page names every setting", () => {
  const page = readFileSync(packagePath("docs/operating/configuration.md"), "utf8");
  const names = readdirSync(packagePath("lib/base/config"))
    .map((file) => readFileSync(packagePath("lib/base/config", file), "utf8"))
    .flatMap((source) => source.match(/(?<=^ +|\{ )[A-Z][A-Z_]+(?=: )/gm) ?? []);
  expect(names).toContain("SMTP_URL");
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
