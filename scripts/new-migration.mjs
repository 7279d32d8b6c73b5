// Writes the SQL that takes the committed Prisma schema to the one in the working tree.
// It uses the WebAssembly schema engine, because Prisma's own command downloads a native one.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import * as engine from "@prisma/schema-engine-wasm/schema_engine_bg";

const SCHEMA = "prisma/schema";
const NO_ROWS = { columnNames: [], columnTypes: [], rows: [] };

const git = (...args) => execFileSync("git", args, { encoding: "utf8" });

function committedSchema() {
  const paths = git("ls-tree", "--name-only", "HEAD", `${SCHEMA}/`).split("\n").filter(Boolean);
  const files = paths.map((path) => ({ path, content: git("show", `HEAD:${path}`) }));
  return files.length > 0 ? { tag: "schemaDatamodel", files } : { tag: "empty" };
}

function workingSchema() {
  const paths = readdirSync(SCHEMA).map((name) => join(SCHEMA, name));
  return {
    tag: "schemaDatamodel",
    files: paths.map((path) => ({ path, content: readFileSync(path, "utf8") })),
  };
}

async function startEngine() {
  const wasm = readFileSync(
    new URL("schema_engine_bg.wasm", import.meta.resolve("@prisma/schema-engine-wasm")),
  );
  const { instance } = await WebAssembly.instantiate(wasm, { "./schema_engine_bg.js": engine });
  engine.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start?.();
  // Comparing two schemas needs the dialect and no database, but the engine insists on connecting.
  const dialect = { provider: "postgres", adapterName: "offline" };
  const nothing = async () => 0;
  const writes = { executeRaw: nothing, executeScript: nothing, startTransaction: nothing, dispose: nothing };
  const connect = async () => ({ ...dialect, ...writes, queryRaw: async () => NO_ROWS });
  const adapter = bindMigrationAwareSqlAdapterFactory({ ...dialect, connect, connectToShadowDb: connect });
  return engine.SchemaEngine.new({ datamodels: undefined }, () => {}, adapter);
}

const name = process.argv[2];
if (!/^[a-z][a-z0-9_]*$/.test(name ?? "")) {
  console.error("Usage: npm run migration -- name_in_snake_case");
  process.exit(2);
}

const { stdout } = await (
  await startEngine()
).diff({
  from: committedSchema(),
  to: workingSchema(),
  script: true,
  exitCode: null,
  filters: { externalTables: [], externalEnums: [] },
});
const sql = stdout.replace(/^-- [A-Z][a-z]+[A-Z]\w+\n/gm, "");

// An index on a table that already holds rows is built concurrently, which needs a migration of its own.
const indexes = [];
const rest = sql.replace(/^CREATE (?:UNIQUE )?INDEX \S+ ON ("\w+").*;\n+/gm, (statement, table) => {
  if (sql.includes(`CREATE TABLE ${table}`)) return statement;
  indexes.push(statement.trim().replace("INDEX", "INDEX CONCURRENTLY"));
  return "";
});

function write(suffix, text, time) {
  const stamp = new Date(time).toISOString().replace(/\D/g, "").slice(0, 14);
  const folder = join("prisma/migrations", `${stamp}_${name}${suffix}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "migration.sql"), `${text.trim()}\n`);
  console.log(`Wrote ${folder}/migration.sql`);
}

if (rest.trim() || indexes.length === 0) write("", rest, Date.now());
if (indexes.length > 0) write("_indexes", indexes.join("\n\n"), Date.now() + 1000);
