import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { packagePath } from "@/lib/base/config/package-files";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { createProgram } from "@/lib/edges/cli/program";
import { findBreaks } from "@/test/releases/openapi-breaks";
import { readHelp } from "@/test/releases/read-help";
import { settingsReader } from "@/test/releases/read-settings";
import { readPromises } from "@/test/releases/recorded";
import { RELEASES } from "@/test/support/released-build";

/** Defaults that were changed on purpose. docs/operating/upgrading.md must tell operators of each. */
const NEW_DEFAULTS = ["NPM_REQUEST_BUDGET"];

const migrationSql = (name) => readFileSync(packagePath("prisma/migrations", name, "migration.sql"), "utf8");

describe.each(RELEASES)("what %s promised", (commit) => {
  const { commands, settings, migrations } = readPromises(commit);

  test("its commands take the same arguments and flags, and demand no more", () => {
    expect(commands.length).toBeGreaterThan(10);
    for (const { path, ...was } of commands) {
      const command = path.reduce(
        (parent, name) => parent?.commands.find((each) => each.name() === name),
        createProgram(),
      );
      expect(command, path.join(" ")).toBeDefined();
      const is = readHelp(command.helpInformation());
      expect(is.flags, path.join(" ")).toEqual(expect.arrayContaining(was.flags));
      expect(is.requiredArguments, path.join(" ")).toBeLessThanOrEqual(was.requiredArguments);
      expect(is.arguments, path.join(" ")).toBeGreaterThanOrEqual(was.arguments);
      const demanded = command.options
        .filter((option) => option.mandatory)
        .map((option) => `${option.long} VALUE`);
      expect(was.flags, path.join(" ")).toEqual(expect.arrayContaining(demanded));
    }
  });

  test("its settings have the same defaults and the same effects", async () => {
    const read = await settingsReader(packagePath());
    const kept = Object.entries(settings.defaults).filter(([name]) => !NEW_DEFAULTS.includes(name));
    expect(read({})).toMatchObject(Object.fromEntries(kept));
    const upgrading = readFileSync(packagePath("docs/operating/upgrading.md"), "utf8");
    expect(NEW_DEFAULTS.filter((name) => !upgrading.includes(name))).toEqual([]);
    const sources = readdirSync(packagePath("lib/base/config")).map((name) =>
      readFileSync(packagePath("lib/base/config", name), "utf8"),
    );
    for (const [name, example] of Object.entries(settings.examples)) {
      if (example) expect(read(example.variables), name).toMatchObject(example.effect);
      // No ordinary value fits these few, so this shows only that the code still names them.
      else
        expect(
          sources.some((source) => source.includes(name)),
          name,
        ).toBe(true);
    }
  });

  test("its migrations are unedited", () => {
    expect(migrations.map(({ name }) => ({ name, checksum: sha256Hex(migrationSql(name)) }))).toEqual(
      migrations,
    );
  });
});

test("a migration since the latest release only adds, and builds indexes on its tables concurrently", () => {
  const released = readPromises(RELEASES.at(-1)).migrations.map(({ name }) => name);
  const tables = released
    .flatMap((name) => migrationSql(name).match(/(?<=CREATE TABLE "?)\w+/g) ?? [])
    .join("|");
  const table = `"?(${tables})\\b"?`;
  const harmful = new RegExp(
    `CREATE (UNIQUE )?INDEX (?!CONCURRENTLY)\\S+ ON ${table}|DROP TABLE ${table}|` +
      `ALTER TABLE ${table}[^;]*\\b(DROP COLUMN|RENAME|SET NOT NULL|SET DATA TYPE)\\b`,
    "gi",
  );
  expect(
    'CREATE INDEX "a" ON "api_keys"("id"); ALTER TABLE wallets DROP COLUMN plan;'.match(harmful),
  ).toHaveLength(2);
  const added = readdirSync(packagePath("prisma/migrations")).filter(
    (name) => /^\d/.test(name) && !released.includes(name),
  );
  expect(
    added.flatMap((name) => (migrationSql(name).match(harmful) ?? []).map((found) => `${name}: ${found}`)),
  ).toEqual([]);
});

test.each([
  ["a route is removed", (document) => delete document.paths["/v1/balance"], "GET /v1/balance is gone"],
  ["a reply loses a field", (_, schemas) => delete schemas.Key.properties.scopes, ".scopes is gone"],
  [
    "a reply's field can be null",
    (_, schemas) => (schemas.Key.properties.name.type = ["string", "null"]),
    ".name changed its type",
  ],
  [
    "a field becomes required",
    (_, __, body) => body.required.push("expires_at"),
    "expires_at became required",
  ],
  [
    "a limit is tightened",
    (_, __, body) => (body.properties.name.maxLength = 3),
    "name has a tighter maxLength",
  ],
  ["an error changes its status", (document) => (document["x-error-codes"][0].status = 418), "changed"],
])("the comparison of OpenAPI documents notices when %s", (_, change, expected) => {
  const [{ openapi: before }, { openapi: after }] = [readPromises(RELEASES[0]), readPromises(RELEASES[0])];
  expect(findBreaks(before, after)).toEqual([]);
  change(
    after,
    after.components.schemas,
    after.paths["/v1/keys"].post.requestBody.content["application/json"].schema,
  );
  expect(findBreaks(before, after)).toContainEqual(expect.stringContaining(expected));
});
