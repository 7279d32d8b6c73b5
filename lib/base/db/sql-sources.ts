import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "@/lib/base/config/package-files";
import { sha256Hex } from "@/lib/base/secrets/digest";

/**
 * SQL functions are source files under `lib/`, of two kinds:
 *
 * - `name.sql` creates functions and types as `release.something`. When they are installed, `release` becomes a schema
 *   named after the contents of all such files. So every version of the code calls its own copy, and versions that
 *   serve one database side by side never touch each other's.
 * - `name.shared.sql` holds what must exist only once, such as a trigger's function. It uses `CREATE OR REPLACE`, and
 *   its first line is `-- revision: N`. The highest revision stays, so it must also suit older versions.
 */
export interface SqlSource {
  /** The file's name without its folder, so that moving a file changes nothing. */
  name: string;
  sql: string;
}

export interface SqlSources {
  schema: string;
  own: SqlSource[];
  shared: SqlSource[];
}

export function readSqlSources(folder: string): SqlSources {
  const files = readdirSync(/* turbopackIgnore: true */ folder, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".sql"))
    .map((path) => ({
      name: path.replace(/^.*[\\/]/, ""),
      sql: readFileSync(join(/* turbopackIgnore: true */ folder, path), "utf8").replaceAll("\r\n", "\n"),
    }))
    .sort((a, b) => (a.name + a.sql < b.name + b.sql ? -1 : 1));
  const shared = files.filter(({ name }) => name.endsWith(".shared.sql"));
  const own = files.filter((file) => !shared.includes(file));
  const schema = `hypedata_${sha256Hex(JSON.stringify(own)).slice(0, 12)}`;
  return {
    schema,
    shared,
    own: own.map(({ name, sql }) => ({
      name,
      sql: sql.replace(/(?<![\w.])release\.(?=[a-z_"])/g, `${schema}.`),
    })),
  };
}

let shipped: SqlSources | undefined;

/** Read once, so that a running process is not affected when a newer version replaces the files. */
export function shippedSqlSources(): SqlSources {
  return (shipped ??= readSqlSources(packagePath("lib")));
}

/** The name by which a query calls the function that a source file creates as `release.<name>`. */
export function sqlFunction(name: string): string {
  return `${shippedSqlSources().schema}.${name}`;
}
