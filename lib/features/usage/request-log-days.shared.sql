-- revision: 1

-- Attaching a table, unlike CREATE TABLE ... PARTITION OF, does not block inserts into the other days.
CREATE OR REPLACE FUNCTION ensure_request_log_days(first_day date, last_day date) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  utc_day date := first_day;
  day_table text;
BEGIN
  PERFORM pg_advisory_xact_lock(hashtextextended('request_log days', 0));
  WHILE utc_day <= last_day LOOP
    day_table := 'request_log_' || to_char(utc_day, 'YYYYMMDD');
    IF NOT EXISTS (SELECT FROM pg_class WHERE relname = day_table AND pg_table_is_visible(oid)) THEN
      EXECUTE format('CREATE TABLE %I (LIKE request_log INCLUDING DEFAULTS)', day_table);
      EXECUTE format('ALTER TABLE request_log ATTACH PARTITION %I FOR VALUES FROM (%L) TO (%L)', day_table,
        utc_day::timestamp AT TIME ZONE 'UTC', (utc_day + 1)::timestamp AT TIME ZONE 'UTC');
    END IF;
    utc_day := utc_day + 1;
  END LOOP;
END $$;
