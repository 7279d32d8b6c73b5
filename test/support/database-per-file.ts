import { afterAll, inject } from "vitest";
import { closeAdmission } from "@/lib/features/admission/committer";
import { applySettings } from "@/lib/base/config/define-settings";
import { closeDb } from "@/lib/base/db/client";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { query, withDatabaseName } from "./postgres";

const server = inject("postgresUrl");
const name = `test_${randomLettersAndDigits(12).toLowerCase()}`;

await query(server, `CREATE DATABASE ${name} TEMPLATE migrated STRATEGY file_copy`);
applySettings({
  DATABASE_URL: withDatabaseName(server, name),
  AUTH_SECRET: randomLettersAndDigits(43),
  LOG_LEVEL: process.env.LOG_LEVEL,
});

afterAll(async () => {
  await Promise.all([closeAdmission(), closeDb()]);
  await query(server, `DROP DATABASE ${name} WITH (FORCE)`);
});
