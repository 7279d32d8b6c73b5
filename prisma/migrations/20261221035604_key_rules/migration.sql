ALTER TABLE "workspaces" ADD COLUMN     "max_key_lifetime_days" INTEGER,
ADD COLUMN     "require_spending_limit" BOOLEAN NOT NULL DEFAULT false;
