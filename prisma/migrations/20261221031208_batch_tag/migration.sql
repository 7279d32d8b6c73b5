ALTER TABLE "batches" ADD COLUMN     "tag" TEXT;
