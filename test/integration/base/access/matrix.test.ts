import { beforeAll, describe, expect, test } from "vitest";
import { PERMISSIONS, type PermissionRule } from "@/lib/base/access/permissions";
import { SCOPES } from "@/lib/base/access/scopes";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { makeMember, makeWorkspace } from "@/test/support/fixtures";
import type { Operation } from "./operation";

const OPERATIONS = Object.values(
  import.meta.glob<Operation[]>("./operations/*.ts", { eager: true, import: "operations" }),
).flat();

const keyOf = (workspace, mode, scopes) => ({
  kind: "key",
  workspaceId: workspace.id,
  keyId: "key_matrix",
  mode,
  scopes,
  ip: null,
});

/** Owners come last, because some of what only they may do ends the workspace or their place in it. */
async function callersOf(workspace) {
  return {
    viewer: await makeMember(workspace, "viewer"),
    developer: await makeMember(workspace, "developer"),
    ...Object.fromEntries(SCOPES.map((scope) => [`live ${scope} key`, keyOf(workspace, "live", [scope])])),
    "test key with every scope": keyOf(workspace, "test", SCOPES),
    owner: workspace.owner,
  };
}

/** Reads the table apart from `authorize`, so that a fault there shows too. */
function tableAllows(actor, { needs }: Operation) {
  return needs.every((permission) => {
    const { roles, scope, testKeys }: PermissionRule = PERMISSIONS[permission];
    if (actor.kind === "user") return roles.includes(actor.role);
    return actor.scopes.includes(scope) && (actor.mode === "live" || testKeys === true);
  });
}

async function attempt(operation: Operation, actor, targetId) {
  try {
    const value: unknown = await operation.run(actor, targetId);
    return { outcome: "done", text: JSON.stringify(value) ?? "" };
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    const refused = ["forbidden", "insufficient_scope"].includes(error.code);
    return { outcome: refused ? "refused" : error.code, text: error.message };
  }
}

const auditCount = ({ id }) => db().auditEntry.count({ where: { workspaceId: id } });

test("every permission has an operation in the matrix", () => {
  const covered = new Set(OPERATIONS.flatMap(({ needs }) => needs));
  expect(Object.keys(PERMISSIONS).filter((permission) => !covered.has(permission))).toEqual([]);
});

test("owners alone hold the keys' fate, the money, the team and the security settings", () => {
  const reserved = [
    "keys.revoke",
    "keys.rotate",
    "keys.claim",
    "keys.grant_admin",
    "keys.update_any",
    "billing.manage",
    "members.manage",
    "owners.manage",
    "security.manage",
    "workspace.delete",
  ];
  for (const permission of reserved) expect(PERMISSIONS[permission].roles, permission).toEqual(["owner"]);
  const viewers = Object.keys(PERMISSIONS).filter((name) => PERMISSIONS[name].roles.includes("viewer"));
  expect(viewers.filter((name) => !name.endsWith(".read"))).toEqual([]);
  expect(PERMISSIONS["owners.manage"]).not.toHaveProperty("scope");
});

let elsewhere;
beforeAll(async () => {
  elsewhere = await makeWorkspace();
});

describe.each(OPERATIONS)("$name", (operation) => {
  let workspace;
  const makeTarget = (actor) => operation.target?.(workspace, { actor, mode: actor.mode ?? "live" });
  beforeAll(async () => {
    workspace = await makeWorkspace();
  });

  if (operation.target) {
    test("is out of another workspace's reach", async () => {
      const targetId = await makeTarget(workspace.owner);
      const before = await auditCount(workspace);
      const outsiders = [
        elsewhere.owner,
        ...(operation.peopleOnly ? [] : [keyOf(elsewhere, "live", SCOPES)]),
      ];
      for (const outsider of outsiders.filter((actor) => tableAllows(actor, operation))) {
        const { outcome, text } = await attempt(operation, outsider, targetId);
        expect(outcome).toBe(operation.lists ? "done" : "not_found");
        expect(text).not.toContain(targetId);
      }
      expect(await auditCount(workspace)).toBe(before);
    });
  }

  test("admits exactly the roles and keys that the table names", async () => {
    const callers = Object.entries(await callersOf(workspace)).filter(
      ([, actor]) => actor.kind === "user" || !operation.peopleOnly,
    );
    const refused = callers.filter(([, actor]) => !tableAllows(actor, operation));
    const targets = { live: await makeTarget(workspace.owner), test: undefined };
    const testKey = refused.find(([, actor]) => actor.mode === "test")?.[1];
    if (testKey) targets.test = await makeTarget(testKey);
    const before = await auditCount(workspace);
    for (const [name, actor] of refused) {
      expect((await attempt(operation, actor, targets[actor.mode ?? "live"])).outcome, name).toBe("refused");
    }
    expect(await auditCount(workspace)).toBe(before);

    for (const [name, actor] of callers.filter(([, actor]) => tableAllows(actor, operation))) {
      const targetId = await makeTarget(actor);
      const { outcome, text } = await attempt(operation, actor, targetId);
      const hidden = operation.liveOnly && actor.mode === "test";
      const expected = hidden && !operation.lists ? "not_found" : (operation.endsIn ?? "done");
      expect(outcome, `${name}: ${text}`).toBe(expected);
      if (operation.lists) expect(text.includes(targetId), name).toBe(!hidden);
    }
  });
});
