import { WIDTHS_IN_MINUTES } from "./storage/layout";

/** SQL for `(workspace_id, credits)`: all that usage has ever counted, which `reconcile` holds against the charges. */
export const LIFETIME_CREDITS_SQL = `
  SELECT workspace_id, sum(credits) AS credits FROM (
    SELECT workspace_id, credits FROM usage_buckets
    UNION ALL
    SELECT workspace_id, credits FROM usage_rollups
    WHERE key_id = '' AND shape = 'workspace' AND minutes = ${WIDTHS_IN_MINUTES[0]}
  ) counted GROUP BY 1`;
