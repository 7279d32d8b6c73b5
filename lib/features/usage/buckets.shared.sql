-- revision: 1

-- These two say what stored usage rows mean, so every version that writes usage must use the same ones.

-- Four bins per doubling: bin b holds latencies below 2^(b/4) ms and from 2^((b-1)/4) ms, and bin 0 holds 0 ms.
CREATE OR REPLACE FUNCTION latency_bin(latency_ms integer) RETURNS smallint LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
  WHEN latency_ms IS NULL THEN -1
  WHEN latency_ms < 1 THEN 0
  ELSE floor(4 * ln(latency_ms::float8) / ln(2::float8) + 1e-9)::int + 1
END::smallint;

-- Every time zone's offset is a multiple of 15 minutes, so any local day is a whole number of buckets.
CREATE OR REPLACE FUNCTION usage_bucket_start(moment timestamptz) RETURNS timestamptz LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN date_bin('15 minutes', moment, timestamptz '2000-01-01 00:00:00+00');
