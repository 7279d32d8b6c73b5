ALTER TABLE "two_steps" ADD COLUMN     "set_up_session_id" TEXT;
