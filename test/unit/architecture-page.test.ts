import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "@/lib/base/config/package-files";

const foldersIn = (...path) =>
  readdirSync(packagePath(...path), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name);

test.each(foldersIn("lib"))(
  "docs/contributing/architecture.md has a line for each folder of lib/%s, and for no other",
  (layer) => {
    const page = readFileSync(packagePath("docs/contributing/architecture.md"), "utf8");
    const section = page.split(/^#+ /m).find((each) => each.startsWith(`\`lib/${layer}\``)) ?? "";
    expect(section.match(/(?<=^- `)[\w-]+(?=`: \S)/gm)?.sort()).toEqual(foldersIn("lib", layer).sort());
  },
);
