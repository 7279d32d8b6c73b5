import type { TestProject } from "vitest/node";
import { applySettings } from "@/lib/base/config/define-settings";
import { migrate } from "@/lib/base/db/migrate";
import { query, startPostgres, withDatabaseName } from "./postgres";

declare module "vitest" {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

export default async function setup(project: TestProject) {
  const postgres = await startPostgres();
  try {
    await query(postgres.url, "CREATE DATABASE migrated");
    applySettings({ DATABASE_URL: withDatabaseName(postgres.url, "migrated") });
    await migrate();
    applySettings({ DATABASE_URL: undefined });
  } catch (error) {
    await postgres.remove();
    throw error;
  }
  project.provide("postgresUrl", postgres.url);
  return postgres.remove;
}
