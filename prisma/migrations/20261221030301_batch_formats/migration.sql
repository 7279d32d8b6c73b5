ALTER TABLE "batches" ADD COLUMN     "formats" TEXT[] DEFAULT ARRAY[]::TEXT[];
