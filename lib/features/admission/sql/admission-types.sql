-- What a batch holds and answers. ../batch-rows.ts mirrors these types.

CREATE TYPE release.request AS (
  id text,
  at_ms bigint,
  digest text,
  scope text,
  ip inet,
  cost integer,
  -- The outcome if the key passes: `ok` or `pending` to charge, `checked` to leave no trace, or an error code.
  verdict text,
  rated boolean,
  metered boolean,
  endpoint text,
  target text,
  domain text,
  batch_id text,
  settle_within_ms integer,
  -- Whether to note the key's last use and caller, which a process asks for about once a second.
  noted boolean,
  in_query boolean
);

CREATE TYPE release.decision AS (
  -- The request's verdict, a refusal's error code, or `busy` when its wallet could not be locked.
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
  detail json
);

CREATE TYPE release.settlement AS (
  id text,
  at_ms bigint,
  key_id text,
  -- Null keeps the outcome.
  outcome text,
  refund boolean,
  -- Also refund a request that has settled already.
  even_if_settled boolean,
  latency_ms integer,
  http_status smallint
);

CREATE FUNCTION release.time_from_ms(ms bigint) RETURNS timestamptz LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN to_timestamp(ms / 1000::float8)::timestamptz(3);
