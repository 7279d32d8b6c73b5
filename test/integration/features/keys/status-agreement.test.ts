import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { KEY_STATUSES, keyStatus, notRevoked, withStatus } from "@/lib/features/keys/key-status";
import { isActiveSql, notRevokedSql } from "@/lib/features/keys/key-status-sql";
import { useApi } from "@/test/support/api";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";

const api = useApi();

test("rows, Prisma filters, SQL conditions and admission agree on whether a key is alive", async () => {
  const workspace = await makeWorkspace();
  const now = new Date();
  const [past, future] = [-60_000, 3_600_000].map((offset) => new Date(now.getTime() + offset));
  const choices = {
    revokedAt: [null, past],
    graceEndsAt: [null, past, future],
    expiresAt: [null, past, future],
    disabledAt: [null, past],
  };
  const mixes = Object.entries(choices).reduce(
    (sofar, [field, values]) => sofar.flatMap((mix) => values.map((value) => ({ ...mix, [field]: value }))),
    [{}],
  );
  for (const data of mixes) {
    const { id, secret } = await makeKey(workspace);
    const key = await db().apiKey.update({ where: { id }, data });
    expect((await api.verify(secret)).body.error?.code ?? "active").toBe(keyStatus(key));
  }
  await db().apiKey.update({ where: { id: (await makeKey(workspace)).id }, data: { tokenDigest: null } });

  const keys = await db().apiKey.findMany();
  const ids = (rows) => rows.map(({ id }) => id).sort();
  const idsWith = (wanted) => ids(keys.filter((key) => wanted(keyStatus(key, now))));
  for (const status of KEY_STATUSES) {
    const found = await db().apiKey.findMany({ where: withStatus(status, now) });
    expect(found).not.toEqual([]);
    expect(ids(found)).toEqual(idsWith((each) => each === status));
  }
  const select = async (condition) => ids(await db().$queryRaw`SELECT id FROM api_keys k WHERE ${condition}`);
  const unrevoked = idsWith((status) => status !== "revoked");
  expect(await select(isActiveSql("k", now))).toEqual(idsWith((status) => status === "active"));
  expect(await select(notRevokedSql("k", now))).toEqual(unrevoked);
  expect(ids(await db().apiKey.findMany({ where: notRevoked(now) }))).toEqual(unrevoked);
});
