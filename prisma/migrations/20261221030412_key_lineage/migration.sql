ALTER TABLE "api_keys" ADD COLUMN     "created_by_key_id" TEXT,
ADD COLUMN     "lineage_known" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "leaks" ADD COLUMN     "contained_at" TIMESTAMPTZ(3),
ADD COLUMN     "contained_since" TIMESTAMPTZ(3);
