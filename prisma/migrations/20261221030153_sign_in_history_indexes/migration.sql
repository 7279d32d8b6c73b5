CREATE INDEX CONCURRENTLY "users_former_email_digest_idx" ON "users"("former_email_digest");

CREATE INDEX CONCURRENTLY "login_links_email_idx" ON "login_links"("email");
