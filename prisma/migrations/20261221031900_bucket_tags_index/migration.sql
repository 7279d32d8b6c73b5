CREATE UNIQUE INDEX CONCURRENTLY "usage_buckets_with_tag" ON "usage_buckets"("workspace_id", "mode", "start", "key_id", "endpoint", "metered", "outcome", "domain", "latency_bin", "tag");
