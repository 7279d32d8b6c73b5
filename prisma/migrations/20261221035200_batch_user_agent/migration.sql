ALTER TABLE "batches" ADD COLUMN     "user_agent" TEXT;
