// Rehearses the documented pg_dump and pg_restore in two scratch databases of the Postgres whose URL is given.
import { execFileSync } from "node:child_process";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { query, withDatabaseName } from "@/test/support/postgres";
import { proveRestore } from "@/test/support/restore";

const [server] = process.argv.slice(2);
if (!server) throw new Error("Usage: npm run check:restore -- postgres://user:password@host/postgres");

const names = ["original", "restored"].map(
  (name) => `hypedata_${name}_${randomLettersAndDigits(8).toLowerCase()}`,
);
const AUTH_SECRET = randomLettersAndDigits(43);
const [original, restored] = names.map((name) => ({
  DATABASE_URL: withDatabaseName(server, name),
  AUTH_SECRET,
}));

for (const name of names) await query(server, `CREATE DATABASE ${name}`);
try {
  await proveRestore(original, restored, () => {
    const input = execFileSync("pg_dump", ["--format=custom", original.DATABASE_URL]);
    execFileSync("pg_restore", ["--no-owner", "--single-transaction", "--dbname", restored.DATABASE_URL], {
      input,
    });
  });
  console.log("The restored database is whole.");
} finally {
  for (const name of names) await query(server, `DROP DATABASE ${name} WITH (FORCE)`);
}
