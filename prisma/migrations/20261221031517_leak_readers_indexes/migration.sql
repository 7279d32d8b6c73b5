CREATE INDEX CONCURRENTLY "leak_items_source_state_taken_rank_idx" ON "leak_items"("source", "state", "taken", "rank");

CREATE INDEX CONCURRENTLY "leak_items_source_state_taken_created_at_idx" ON "leak_items"("source", "state", "taken", "created_at");
