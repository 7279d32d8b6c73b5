import { z } from "zod";

/**
 * A backup is a gzipped tar. It starts with `manifest.json`. Each table follows as `tables/<name>/<part>`, in the text
 * format of Postgres's COPY, which every major version reads. It holds no table definitions: the migrations that the
 * manifest names make them again.
 */
export const MANIFEST_ENTRY = "manifest.json";
export const FORMAT = 1;
/** The waiting jobs are kept as if they were a table, in a form that does not depend on the queue's own tables. */
export const JOBS = "queued_jobs";

const partitionSchema = z.object({
  name: z.string(),
  bounds: z.string().regex(/^FOR VALUES FROM \('[^']+'\) TO \('[^']+'\)$/),
});

const tableSchema = z.object({
  name: z.string(),
  columns: z.array(z.string()),
  partitions: z.array(partitionSchema),
});

export const manifestSchema = z.object({
  hypedata_backup: z.number(),
  created_at: z.string(),
  migrations: z.array(z.string()),
  tables: z.array(tableSchema),
  sequences: z.record(z.string(), z.string()),
  /** The secret that was generated with an embedded database. One that the operator set is never copied. */
  auth_secret: z.string().nullable(),
  /** A sealed value, which shows whether a given secret opens the sealed values in the tables. */
  secret_check: z.string(),
});

export type Manifest = z.output<typeof manifestSchema>;
export type BackedUpTable = z.output<typeof tableSchema>;
export type BackupSecrets = Pick<Manifest, "auth_secret" | "secret_check">;
