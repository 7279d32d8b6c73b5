-- revision: 1

-- Triggers call this when a balance falls below the level being watched, and when credits are added.
CREATE OR REPLACE FUNCTION queue_balance_check() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM graphile_worker.add_job('check-balance', json_build_object('workspaceId', NEW.workspace_id),
    job_key => 'check-balance:' || NEW.workspace_id);
  RETURN NULL;
END $$;
