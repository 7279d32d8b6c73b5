ALTER TABLE "leak_source_states" ADD COLUMN     "reader_round" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "waiting_until" TIMESTAMPTZ(3);

ALTER TABLE "leak_items" ADD COLUMN     "rank" BIGINT NOT NULL DEFAULT 0,
ADD COLUMN     "taken" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "leak_budgets" (
    "id" TEXT NOT NULL,
    "remaining" INTEGER NOT NULL,
    "renews_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "leak_budgets_pkey" PRIMARY KEY ("id")
);
