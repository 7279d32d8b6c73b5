ALTER TABLE "request_log" ADD COLUMN     "message" TEXT;
