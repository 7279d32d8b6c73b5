import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers/promises";
import pg from "pg";

/**
 * A clock that moves only when it is told to, for this process and for its database. Postgres gets it through a
 * `now()` that comes before the built-in one on the search path of every later connection.
 */
export async function installClock(databaseUrl: string) {
  let time = Date.now();
  const client = new pg.Client(databaseUrl);
  await client.connect();
  await client.query(`
    CREATE SCHEMA clock;
    CREATE SEQUENCE clock.milliseconds START ${time};
    CREATE FUNCTION clock.now() RETURNS timestamptz LANGUAGE plpgsql STABLE
      AS 'BEGIN RETURN (SELECT to_timestamp(last_value / 1000.0) FROM clock.milliseconds); END';
    ALTER ROLE CURRENT_USER SET search_path = public, clock, pg_catalog`);
  globalThis.Date = new Proxy(Date, {
    construct: (target, given) => Reflect.construct(target, given.length > 0 ? given : [time]),
    get: (target, name) => (name === "now" ? () => time : Reflect.get(target, name)),
  });

  let written = Promise.resolve();
  function advance(milliseconds: number): Promise<void> {
    time += Math.max(0, Math.ceil(milliseconds));
    return (written = written.then(
      async () => void (await client.query("SELECT setval('clock.milliseconds', $1)", [time])),
    ));
  }
  // A sleep moves the clock instead of taking real time.
  const realSleep = timers.setTimeout;
  timers.setTimeout = advance;
  syncBuiltinESMExports();
  return {
    advance,
    async stop() {
      timers.setTimeout = realSleep;
      syncBuiltinESMExports();
      await written;
      await client.end();
    },
  };
}
