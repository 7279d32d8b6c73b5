import { text } from "node:stream/consumers";
import { beforeAll, describe, expect, test } from "vitest";
import { exportAuditLog } from "@/lib/features/audit/export-audit-log";
import { listAuditEntries } from "@/lib/features/audit/list-audit-entries";
import { db } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { createProject } from "@/lib/features/workspaces/projects";
import { updateSecurity } from "@/lib/features/workspaces/workspace-settings";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";

function writeEntries(workspace, entries) {
  const common = {
    workspaceId: workspace.id,
    action: "sample.made",
    actorType: "system",
    actorName: "test",
    targetId: "sample",
  };
  return db().auditEntry.createMany({
    data: entries.map((entry) => ({ id: newId("aud"), ...common, ...entry })),
  });
}

test.each(["UPDATE audit_entries SET action = 'x.y'", "DELETE FROM audit_entries", "TRUNCATE audit_entries"])(
  "the database refuses %s",
  async (statement) => {
    await makeWorkspace();
    const before = await db().auditEntry.findMany({ orderBy: { sequence: "asc" } });
    await expect(db().$executeRawUnsafe(statement)).rejects.toThrow(/append-only/);
    expect(await db().auditEntry.findMany({ orderBy: { sequence: "asc" } })).toEqual(before);
  },
);

test("an entry says who, what, when, from where, before and after; no change writes none", async () => {
  const { id, owner } = await makeWorkspace();
  await updateSecurity(owner, { auto_revoke_leaks: false });
  await updateSecurity(owner, { auto_revoke_leaks: false });
  expect((await listAuditEntries(owner, { actor_type: "user" })).data).toEqual([
    {
      id: expect.stringMatching(/^aud_/),
      action: "workspace.security_changed",
      actor: { type: "user", id: owner.userId, name: owner.email },
      ip: owner.ip,
      target_id: id,
      target_name: "Example",
      mode: null,
      before: { auto_revoke_leaks: true },
      after: { auto_revoke_leaks: false },
      created_at: expect.stringMatching(/Z$/),
    },
  ]);
});

test("entries of one millisecond page in the order they were written, while more arrive", async () => {
  const workspace = await makeWorkspace();
  const createdAt = new Date();
  const names = Array.from({ length: 25 }, (_, index) => String(index));
  await writeEntries(
    workspace,
    names.map((targetName) => ({ targetName, createdAt })),
  );
  const seen = [];
  let cursor;
  do {
    const page = await listAuditEntries(workspace.owner, { action: "sample", limit: 4, cursor });
    seen.push(...page.data.map((entry) => entry.target_name));
    cursor = page.next_cursor ?? undefined;
    await writeEntries(workspace, [{ targetName: "late", createdAt }]);
  } while (cursor);
  expect(seen).toEqual(names.toReversed());
});

describe("filters", () => {
  let workspace;
  beforeAll(async () => {
    workspace = await makeWorkspace();
    await writeEntries(workspace, [
      // Berlin's clocks go forward on 29 March 2020.
      { targetName: "a", createdAt: new Date("2020-03-28T22:59:59.999Z"), actorName: "100%_sure" },
      {
        targetName: "b",
        createdAt: new Date("2020-03-28T23:00:00Z"),
        action: "sample.gone",
        ip: "203.0.113.9",
      },
      {
        targetName: "c",
        createdAt: new Date("2020-03-29T21:59:59.999Z"),
        actorName: "Owner@Example.com",
        actorId: "usr_1",
      },
      { targetName: "d", createdAt: new Date("2020-03-29T22:00:00Z"), targetId: "key_AbCdEf" },
    ]);
  });

  test.each([
    [{ from: "2020-03-29", to: "2020-03-29", tz: "Europe/Berlin" }, "cb"],
    [{ from: "2020/03/29", to: "2020/03/29" }, "dc"],
    [{ to: "2020-03-28 23:00 UTC" }, "a"],
    [{ action: " SAMPLE.gone " }, "b"],
    [{ action: "sam" }, ""],
    [{ actor: "owner@example" }, "c"],
    [{ actor: "usr_1" }, "c"],
    [{ actor: "%" }, "a"],
    [{ q: "key_abc" }, "d"],
    [{ q: "203.0.113.9" }, "b"],
    [{ q: "\\" }, ""],
    [{ target_id: "key_AbCdEf" }, "d"],
  ])("%j finds %j", async (filters, expected) => {
    const { data } = await listAuditEntries(workspace.owner, { action: "sample", ...filters });
    expect(data.map((entry) => entry.target_name).join("")).toBe(expected);
  });

  test.each([
    [{ from: "03/04/2020" }, /from: .*ambiguous/],
    [{ from: "2020-03-02", to: "2020-03-01" }, /to: .*after the start/],
    [{ q: "a\0b" }, /q: /],
    [{ cursor: "nonsense" }, /cursor: /],
    [{ cursor: Buffer.from("1:key_abc").toString("base64url") }, /cursor: /],
    [{ acter: "x" }, /acter: Unknown field/],
  ])("%j is refused by name", async (filters, message) => {
    await expect(listAuditEntries(workspace.owner, filters)).rejects.toThrow(message);
  });
});

test("the export holds every matching entry across its batches", async () => {
  const workspace = await makeWorkspace();
  const createdAt = new Date();
  await writeEntries(
    workspace,
    Array.from({ length: 2001 }, () => ({ createdAt })),
  );
  const [header, ...rows] = (await text(exportAuditLog(workspace.owner, { action: "sample" })))
    .trimEnd()
    .split("\r\n");
  expect(header).toMatch(/^created_at,action,actor_type/);
  expect([rows.length, new Set(rows).size]).toEqual([2001, 2001]);
});

test("names stay text in the export, and no secret reaches it", async () => {
  const workspace = await makeWorkspace();
  const { secret } = await makeKey(workspace, { name: "=1+1" });
  await createProject(workspace.owner, { name: `a,"b" ${secret}` });
  const csv = await text(exportAuditLog(workspace.owner));
  expect(csv).toContain(",'=1+1,");
  expect(csv).toContain(`,"a,""b"" hd_live_`);
  expect(csv).not.toContain(secret);
});
