-- A rate limit is one number: the time at which its allowance is whole again. Each request moves that on by `step`,
-- and must wait if it would then lie more than `burst` steps ahead. Times are in microseconds. Null without a limit.
CREATE FUNCTION release.rate_wait(whole_at bigint, now_us bigint, step bigint, burst integer) RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN greatest(whole_at, now_us) + step - now_us - burst * step;

CREATE FUNCTION release.rate_after_request(whole_at bigint, now_us bigint, step bigint) RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(greatest(whole_at, now_us) + step, whole_at);
