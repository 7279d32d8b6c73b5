ALTER TABLE "billing_accounts" ADD COLUMN     "address_needed" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "company_address" TEXT,
ADD COLUMN     "company_name" TEXT,
ADD COLUMN     "debts_reviewed" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "default_card_id" TEXT,
ADD COLUMN     "finance_email" TEXT,
ADD COLUMN     "plan_card_label" TEXT,
ADD COLUMN     "plan_discounted" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "plan_price_cents" INTEGER,
ADD COLUMN     "tax_ids" TEXT;

ALTER TABLE "payments" ADD COLUMN     "delivered_at" TIMESTAMPTZ(3),
ADD COLUMN     "delivered_late" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "paid_cents" INTEGER;

ALTER TABLE "invoices" ADD COLUMN     "discount_cents" INTEGER,
ADD COLUMN     "payment_intent_id" TEXT,
ADD COLUMN     "tax_cents" INTEGER;

CREATE TABLE "billing_problems" (
    "step" TEXT NOT NULL,
    "message" TEXT NOT NULL,
    "refusals" INTEGER NOT NULL DEFAULT 1,
    "first_seen_at" TIMESTAMPTZ(3) NOT NULL,
    "last_seen_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "billing_problems_pkey" PRIMARY KEY ("step")
);

CREATE TABLE "statements" (
    "workspace_id" TEXT NOT NULL,
    "month" TEXT NOT NULL,
    "opening_balance" BIGINT NOT NULL,
    "closing_balance" BIGINT NOT NULL,
    "added" BIGINT NOT NULL,
    "spent" BIGINT NOT NULL,
    "lapsed" BIGINT NOT NULL,
    "taken_back" BIGINT NOT NULL,
    "spent_to_date" BIGINT NOT NULL,
    "lines" JSONB NOT NULL,
    "closed_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "statements_pkey" PRIMARY KEY ("workspace_id","month")
);

CREATE TABLE "free_mailboxes" (
    "digest" TEXT NOT NULL,
    "workspace_id" TEXT NOT NULL,

    CONSTRAINT "free_mailboxes_pkey" PRIMARY KEY ("digest")
);

CREATE TABLE "last_reconciliation" (
    "id" INTEGER NOT NULL,
    "ran_at" TIMESTAMPTZ(3) NOT NULL,
    "workspaces" INTEGER NOT NULL,
    "found" INTEGER NOT NULL,
    "differences" JSONB NOT NULL,

    CONSTRAINT "last_reconciliation_pkey" PRIMARY KEY ("id")
);

ALTER TABLE "statements" ADD CONSTRAINT "statements_workspace_id_fkey" FOREIGN KEY ("workspace_id") REFERENCES "wallets"("workspace_id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "free_mailboxes" ADD CONSTRAINT "free_mailboxes_workspace_id_fkey" FOREIGN KEY ("workspace_id") REFERENCES "wallets"("workspace_id") ON DELETE RESTRICT ON UPDATE CASCADE;
