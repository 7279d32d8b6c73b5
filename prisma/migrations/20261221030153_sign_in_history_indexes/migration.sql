CREATE INDEX CONCURRENTLY "login_links_email_idx" ON "login_links"("email");
