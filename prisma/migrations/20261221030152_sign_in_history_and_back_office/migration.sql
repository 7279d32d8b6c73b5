ALTER TABLE "users" ADD COLUMN     "deleted_at" TIMESTAMPTZ(3),
ADD COLUMN     "naming_skipped_at" TIMESTAMPTZ(3);

ALTER TABLE "sessions" ADD COLUMN     "method" TEXT;

ALTER TABLE "provider_accounts" ADD COLUMN     "label" TEXT,
ADD COLUMN     "unlinked_at" TIMESTAMPTZ(3);

ALTER TABLE "login_links" ADD COLUMN     "ip" TEXT;

CREATE TABLE "account_events" (
    "id" TEXT NOT NULL,
    "user_id" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "method" TEXT,
    "ip" TEXT,
    "user_agent" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "account_events_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "known_devices" (
    "user_id" TEXT NOT NULL,
    "token_digest" TEXT NOT NULL,
    "last_sign_in_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "known_devices_pkey" PRIMARY KEY ("user_id","token_digest")
);

CREATE TABLE "target_domains" (
    "reversed" TEXT COLLATE "C" NOT NULL,
    "workspace_id" TEXT NOT NULL,
    "requests" BIGINT NOT NULL,
    "last_request_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "target_domains_pkey" PRIMARY KEY ("reversed","workspace_id")
);

CREATE TABLE "operator_reports" (
    "name" TEXT NOT NULL,
    "value" JSONB NOT NULL,
    "as_of" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "operator_reports_pkey" PRIMARY KEY ("name")
);

CREATE TABLE "operator_alerts" (
    "id" TEXT NOT NULL,
    "last_seen_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "operator_alerts_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "account_events_user_id_created_at_id_idx" ON "account_events"("user_id", "created_at", "id");

ALTER TABLE "account_events" ADD CONSTRAINT "account_events_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "known_devices" ADD CONSTRAINT "known_devices_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;
