import pg from "pg";
import type { BackedUpTable } from "./manifest";

export function quoteAll(names: string[]): string {
  return names.map(pg.escapeIdentifier).join(", ");
}

/** The tables that hold Hypedata's data. A partitioned table counts as one. */
export async function listTables(client: pg.ClientBase): Promise<BackedUpTable[]> {
  const { rows } = await client.query<BackedUpTable>(`
    SELECT relname AS name,
      ARRAY(SELECT attname::text FROM pg_attribute
        WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns,
      (SELECT coalesce(json_agg(json_build_object('name', p.relname, 'bounds', pg_get_expr(p.relpartbound, p.oid))), '[]')
        FROM pg_inherits JOIN pg_class p ON p.oid = inhrelid WHERE inhparent = t.oid) AS partitions
    FROM pg_class t
    WHERE relnamespace = current_schema()::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition
      AND relname <> '_prisma_migrations'
    ORDER BY 1`);
  return rows;
}

export async function readSequences(client: pg.ClientBase): Promise<Record<string, string>> {
  const { rows } = await client.query<{ name: string; value: string }>(
    `SELECT sequencename AS name, last_value AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL`,
  );
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

export async function hasTable(client: pg.ClientBase, name: string): Promise<boolean> {
  return (await client.query("SELECT WHERE to_regclass($1) IS NOT NULL", [name])).rowCount === 1;
}

/** False for a new installation, in which nobody has signed in or made a workspace. */
export async function holdsData(client: pg.ClientBase): Promise<boolean> {
  if (!(await hasTable(client, "workspaces"))) return false;
  return (await client.query("SELECT FROM workspaces UNION ALL SELECT FROM users LIMIT 1")).rowCount === 1;
}
