ALTER TABLE "deliveries" ADD COLUMN     "urgent" BOOLEAN NOT NULL DEFAULT false;
