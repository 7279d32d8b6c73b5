ALTER TABLE "api_keys" ADD COLUMN     "created_by_key_id" TEXT,
ADD COLUMN     "lineage_known" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "leaks" ADD COLUMN     "contained_at" TIMESTAMPTZ(3),
ADD COLUMN     "contained_since" TIMESTAMPTZ(3);

-- Both indexes are partial, so building them is little more than one read of the table.
CREATE INDEX api_keys_by_parent ON api_keys (created_by_key_id) WHERE created_by_key_id IS NOT NULL;

-- The keys whose maker is still to be read from the audit log. That happens after the migration, so it holds no lock.
CREATE INDEX api_keys_lacking_lineage ON api_keys (workspace_id)
  WHERE NOT lineage_known AND created_by_id IS NULL AND token_digest IS NOT NULL;
