ALTER TABLE "key_callers" ADD COLUMN     "longest_gap_seconds" INTEGER NOT NULL DEFAULT 0;
