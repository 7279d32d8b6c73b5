ALTER TABLE "request_log" ADD COLUMN     "project_id" TEXT,
ADD COLUMN     "tag" TEXT;

ALTER TABLE "api_keys" ADD COLUMN     "allowed_domains" TEXT[],
ADD COLUMN     "max_request_cost" INTEGER,
ADD COLUMN     "metadata" JSONB;

ALTER TABLE "key_budgets" ADD COLUMN     "alerted_percent" INTEGER,
ADD COLUMN     "period" TEXT,
ADD COLUMN     "period_end" TIMESTAMPTZ(3),
ADD COLUMN     "period_limit" BIGINT,
ADD COLUMN     "period_start" TIMESTAMPTZ(3),
ADD COLUMN     "period_used" BIGINT,
ADD COLUMN     "previous_used" BIGINT;

ALTER TABLE "wallets" ADD COLUMN     "management_rate_at" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "reporting_rate_at" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "suspended_at" TIMESTAMPTZ(3),
ADD COLUMN     "test_management_rate_at" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "test_rate_at" BIGINT NOT NULL DEFAULT 0;

ALTER TABLE "workspaces" ADD COLUMN     "time_zone" TEXT NOT NULL DEFAULT 'UTC';

CREATE TABLE "key_callers" (
    "key_id" TEXT NOT NULL,
    "ip" INET NOT NULL,
    "user_agent" TEXT NOT NULL,
    "first_seen_at" TIMESTAMPTZ(3) NOT NULL,
    "last_seen_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "key_callers_pkey" PRIMARY KEY ("key_id","ip","user_agent")
);

CREATE TABLE "project_budgets" (
    "project_id" TEXT NOT NULL,
    "workspace_id" TEXT NOT NULL,
    "period_limit" BIGINT NOT NULL,
    "period" TEXT NOT NULL,
    "period_start" TIMESTAMPTZ(3) NOT NULL,
    "period_end" TIMESTAMPTZ(3) NOT NULL,
    "period_used" BIGINT NOT NULL,
    "previous_used" BIGINT NOT NULL,
    "alerted_percent" INTEGER NOT NULL,

    CONSTRAINT "project_budgets_pkey" PRIMARY KEY ("project_id")
);

CREATE TABLE "project_spend_transfers" (
    "project_id" TEXT NOT NULL,
    "start" TIMESTAMPTZ(3) NOT NULL,
    "credits" BIGINT NOT NULL,

    CONSTRAINT "project_spend_transfers_pkey" PRIMARY KEY ("project_id","start")
);

CREATE TABLE "usage_tag_rollups" (
    "workspace_id" TEXT NOT NULL,
    "mode" "key_mode" NOT NULL,
    "shape" TEXT NOT NULL,
    "minutes" INTEGER NOT NULL,
    "start" TIMESTAMPTZ(3) NOT NULL,
    "tag" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "endpoint" TEXT NOT NULL,
    "domain" TEXT NOT NULL,
    "outcome" TEXT NOT NULL,
    "metered" BOOLEAN NOT NULL,
    "requests" BIGINT NOT NULL,
    "credits" BIGINT NOT NULL,
    "refunded" BIGINT NOT NULL,
    "latencies" DECIMAL NOT NULL,

    CONSTRAINT "usage_tag_rollups_pkey" PRIMARY KEY ("workspace_id","mode","shape","minutes","start","tag","key_id","endpoint","domain","outcome","metered")
);

CREATE INDEX "project_budgets_workspace_id_idx" ON "project_budgets"("workspace_id");
-- Admission rewrites these rows constantly; spare room keeps each new version on its page and out of the indexes.
ALTER TABLE project_budgets SET (fillfactor = 30);
ALTER TABLE key_callers SET (fillfactor = 70);
