-- What a batch holds and answers. ../batch-rows.ts mirrors these types.

CREATE TYPE release.request AS (
  id text,
  at_ms bigint,
  digest text,
  scope text,
  ip inet,
  cost integer,
  -- What this request has been charged already, when `cost` is for a retry.
  paid integer,
  -- The outcome if the key passes: `ok` or `pending` to charge, `checked` to leave no trace, or an error code.
  verdict text,
  -- What the caller is told, when `verdict` is `invalid_request`.
  message text,
  rated boolean,
  metered boolean,
  endpoint text,
  target text,
  domain text,
  tag text,
  batch_id text,
  settle_within_ms integer,
  -- Whether to note the key's last use and caller, which a process asks for about once a second.
  noted boolean,
  in_query boolean,
  user_agent text,
  wants_metadata boolean
);

-- What the rules need of a row of `api_keys`.
CREATE TYPE release.key AS (
  id text,
  digest text,
  workspace_id text,
  project_id text,
  budget_id text,
  mode key_mode,
  -- `revoked`, `expired` or `disabled`, with what its error message needs; null for a key that works.
  ended text,
  ended_detail json,
  scopes text[],
  ip_allowlist inet[],
  allowed_domains text[],
  max_request_cost integer,
  rate_burst integer,
  rate_step bigint,
  replacement json,
  metadata jsonb
);

CREATE TYPE release.decision AS (
  -- The request's verdict or a refusal's error code; `busy` when its wallet could not be locked; null for an unknown key.
  outcome text,
  key_id text,
  workspace_id text,
  mode key_mode,
  charged integer,
  -- The part of `charged` that came from plan credits.
  plan_cost integer,
  balance bigint,
  -- Counts this key's refusals within the batch; null for an admitted request.
  refusal_number integer,
  -- What the error message of a refusal needs.
  detail json,
  project_id text,
  -- The rate limit that has the fewest requests left, and the dates of a key that has been replaced.
  rate json,
  replacement json,
  allowed_domains text[],
  metadata jsonb
);

CREATE TYPE release.settlement AS (
  id text,
  at_ms bigint,
  key_id text,
  -- Null keeps the outcome.
  outcome text,
  message text,
  refund boolean,
  -- Also refund a request that has settled already.
  even_if_settled boolean,
  latency_ms integer,
  http_status smallint
);

CREATE TYPE release.refund AS (
  workspace_id text,
  budget_id text,
  -- The key's project when it was charged, and now.
  charged_project_id text,
  project_id text,
  arrived_at timestamptz,
  credits integer,
  plan_credits integer
);

CREATE FUNCTION release.time_from_ms(ms bigint) RETURNS timestamptz LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN to_timestamp(ms / 1000::float8)::timestamptz(3);
