import { beforeAll, describe, expect, test } from "vitest";
import { db, transaction } from "@/lib/base/db/client";
import { withConnection } from "@/lib/base/db/with-connection";
import { toAppError } from "@/lib/base/errors/to-app-error";

// Writing a throttle fails with the SQLSTATE that its id names, at once or at the commit.
beforeAll(() =>
  withConnection((client) =>
    client.query(`
      CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN RAISE EXCEPTION 'Any words' USING ERRCODE = NEW.id; END $$;
      CREATE CONSTRAINT TRIGGER fail AFTER INSERT ON throttles INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fail()`),
  ),
);

const create = (tx, id) => tx.throttle.create({ data: { id, attempts: 1, resetsAt: new Date() } });
const WAYS = {
  pg: (id) => withConnection((client) => client.query("INSERT INTO throttles VALUES ($1, 1, now())", [id])),
  "a model": (id) => create(db(), id),
  "a raw query": (id) => db().$executeRaw`INSERT INTO throttles VALUES (${id}, 1, now())`,
  "a commit": (id) => transaction((tx) => create(tx, id)),
};

describe.each(Object.keys(WAYS))("through %s", (way) => {
  test.each([
    ["a pooler that has lost its server", "08P01", "unavailable"],
    ["a standby that is not yet promoted", "25006", "unavailable"],
    ["a deadlock", "40P01", "unavailable"],
    ["a full disk", "53100", "unavailable"],
    ["a lock that stays held", "55P03", "unavailable"],
    ["a shutdown", "57P01", "unavailable"],
    ["a mistake in our SQL", "42883", "internal_error"],
  ])("%s, %s, is %s", async (_, state, code) => {
    expect(await WAYS[way](state).catch(toAppError)).toMatchObject({ code });
  });
});
