CREATE INDEX CONCURRENTLY "deliveries_status_route_urgent_next_attempt_at_idx" ON "deliveries"("status", "route", "urgent", "next_attempt_at");
