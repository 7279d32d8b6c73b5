CREATE TABLE "key_destinations" (
    "id" TEXT NOT NULL,
    "workspace_id" TEXT NOT NULL,
    "budget_id" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "settings" JSONB NOT NULL,
    "place" TEXT NOT NULL,
    "sealed_credentials" TEXT NOT NULL,
    "credential_names" TEXT[],
    "revision" INTEGER NOT NULL DEFAULT 0,
    "held_key_id" TEXT NOT NULL,
    "approved_by_id" TEXT NOT NULL,
    "paused_at" TIMESTAMPTZ(3),
    "busy_until" TIMESTAMPTZ(3),
    "checked_at" TIMESTAMPTZ(3) NOT NULL,
    "check_problem" TEXT,
    "check_note" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "key_destinations_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "secret_deliveries" (
    "destination_id" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "reason" TEXT NOT NULL,
    "status" TEXT NOT NULL DEFAULT 'pending',
    "sealed_secret" TEXT,
    "next_attempt_at" TIMESTAMPTZ(3),
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "may_have_landed_at" TIMESTAMPTZ(3),
    "problem" TEXT,
    "delivered_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "secret_deliveries_pkey" PRIMARY KEY ("destination_id","key_id")
);

CREATE TABLE "rotation_schedules" (
    "budget_id" TEXT NOT NULL,
    "workspace_id" TEXT NOT NULL,
    "every_days" INTEGER,

    CONSTRAINT "rotation_schedules_pkey" PRIMARY KEY ("budget_id")
);

CREATE TABLE "automatic_rotations" (
    "key_id" TEXT NOT NULL,
    "workspace_id" TEXT NOT NULL,
    "started_at" TIMESTAMPTZ(3) NOT NULL,
    "ended_at" TIMESTAMPTZ(3),

    CONSTRAINT "automatic_rotations_pkey" PRIMARY KEY ("key_id")
);

CREATE INDEX "key_destinations_workspace_id_idx" ON "key_destinations"("workspace_id");

CREATE INDEX "key_destinations_budget_id_idx" ON "key_destinations"("budget_id");

CREATE INDEX "secret_deliveries_key_id_idx" ON "secret_deliveries"("key_id");

CREATE INDEX "secret_deliveries_next_attempt_at_idx" ON "secret_deliveries"("next_attempt_at");

CREATE INDEX "rotation_schedules_workspace_id_idx" ON "rotation_schedules"("workspace_id");

CREATE INDEX "automatic_rotations_ended_at_idx" ON "automatic_rotations"("ended_at");

ALTER TABLE "key_destinations" ADD CONSTRAINT "key_destinations_workspace_id_fkey" FOREIGN KEY ("workspace_id") REFERENCES "workspaces"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "secret_deliveries" ADD CONSTRAINT "secret_deliveries_destination_id_fkey" FOREIGN KEY ("destination_id") REFERENCES "key_destinations"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "rotation_schedules" ADD CONSTRAINT "rotation_schedules_workspace_id_fkey" FOREIGN KEY ("workspace_id") REFERENCES "workspaces"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "automatic_rotations" ADD CONSTRAINT "automatic_rotations_workspace_id_fkey" FOREIGN KEY ("workspace_id") REFERENCES "workspaces"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
