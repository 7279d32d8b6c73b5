import type pg from "pg";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { withBriefLocks, type Waiting } from "./brief-locks";

export interface IndexStatement {
  /** `INDEX` or `UNIQUE INDEX`. */
  kind: string;
  name: string;
  table: string;
  /** All that follows the table's name. */
  definition: string;
}

const CONCURRENT = /^CREATE\s+(UNIQUE\s+)?INDEX\s+CONCURRENTLY\b/im;
const STATEMENT =
  /^CREATE\s+((?:UNIQUE\s+)?INDEX)\s+CONCURRENTLY\s+(?:IF NOT EXISTS\s+)?("\w+"|\w+)\s+ON\s+("\w+"|\w+)\s*((?:\(|USING\b).+)$/is;

/** The indexes that a migration builds concurrently: none, if it is an ordinary migration. */
export function concurrentIndexes(sql: string): IndexStatement[] {
  if (!CONCURRENT.test(sql)) return [];
  const statements = sql.replace(/^\s*--.*$/gm, "").split(/;\s*$/m);
  return statements
    .filter((statement) => statement.trim())
    .map((statement) => {
      const [, kind, name, table, definition] = STATEMENT.exec(statement.trim()) ?? [];
      if (kind && name && table && definition) return { kind, name, table, definition };
      throw new Error("CREATE INDEX CONCURRENTLY needs a migration that holds no other kind of statement");
    });
}

/** Builds an index while its table is being written, and finishes a build that was interrupted. */
export async function buildIndex(
  client: pg.ClientBase,
  index: IndexStatement,
  waiting: Waiting,
): Promise<void> {
  const { rowCount: isPartitioned } = await client.query(
    "SELECT FROM pg_class WHERE oid = $1::regclass AND relkind = 'p'",
    [index.table],
  );
  await (isPartitioned ? buildByPartition(client, index, waiting) : buildOnTable(client, index));
}

async function buildOnTable(client: pg.ClientBase, index: IndexStatement): Promise<void> {
  const { kind, name, table, definition } = index;
  const { rows } = await client.query<{ valid: boolean }>(
    "SELECT indisvalid AS valid FROM pg_index WHERE indexrelid = to_regclass($1)",
    [name],
  );
  if (rows[0]?.valid) return;
  if (rows[0]) await client.query(`DROP INDEX CONCURRENTLY ${name}`);
  await client.query(`CREATE ${kind} CONCURRENTLY ${name} ON ${table} ${definition}`);
}

/** Postgres cannot build a partitioned table's index concurrently, but it can adopt one built on each partition. */
async function buildByPartition(
  client: pg.ClientBase,
  index: IndexStatement,
  waiting: Waiting,
): Promise<void> {
  const briefly = (sql: string): Promise<unknown> =>
    withBriefLocks(client, `The index ${index.name}`, waiting, () => client.query(sql));
  await briefly(
    `CREATE ${index.kind} IF NOT EXISTS ${index.name} ON ONLY ${index.table} ${index.definition}`,
  );
  const { rows: lacking } = await client.query<{ partition: string }>(
    `SELECT inhrelid::regclass::text AS partition FROM pg_inherits WHERE inhparent = $1::regclass
     EXCEPT SELECT indrelid::regclass::text FROM pg_inherits JOIN pg_index ON indexrelid = inhrelid
     WHERE inhparent = $2::regclass`,
    [index.table, index.name],
  );
  for (const { partition } of lacking) {
    const name = `${partition}_${sha256Hex(index.name).slice(0, 8)}_idx`;
    await buildOnTable(client, { ...index, name, table: partition });
    await briefly(`ALTER INDEX ${index.name} ATTACH PARTITION ${name}`);
  }
}
