ALTER TABLE "usage_buckets" ADD COLUMN "tag" TEXT NOT NULL DEFAULT '';

ALTER TABLE "project_budgets" ADD COLUMN "period_zone" TEXT NOT NULL DEFAULT 'UTC';

ALTER TABLE "key_budgets" ADD COLUMN "period_zone" TEXT;
