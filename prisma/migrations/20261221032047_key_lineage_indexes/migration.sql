CREATE INDEX CONCURRENTLY api_keys_by_parent ON api_keys (created_by_key_id) WHERE created_by_key_id IS NOT NULL;

-- The keys whose maker is still to be read from the audit log. The server does that later, a workspace at a time.
CREATE INDEX CONCURRENTLY api_keys_lacking_lineage ON api_keys (workspace_id)
  WHERE NOT lineage_known AND created_by_id IS NULL AND token_digest IS NOT NULL;
