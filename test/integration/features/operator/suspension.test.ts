import { afterAll, beforeAll, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { getJob } from "@/lib/features/batches/manage-jobs";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { listOpenLeaks } from "@/lib/features/leaks/incidents/read-leaks";
import { reconcile } from "@/lib/features/ledger/reconcile";
import {
  grantWorkspaceCredits,
  setWorkspacePlan,
  takeBackWorkspaceCredits,
} from "@/lib/features/operator/adjust-billing";
import { COMMAND_LINE } from "@/lib/features/operator/operator";
import { resumeWorkspace, suspendWorkspace } from "@/lib/features/operator/suspend-workspace";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { readSuspension } from "@/lib/features/workspaces/suspension";
import { startTargetSite } from "@/test/fakes/target-site";
import { apiClient, SERVICE_TOKEN } from "@/test/support/api-client";
import { balanceOf, makeKey, makeMember, makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";
import { mailQueuedFor } from "@/test/support/people";
import { runCommand, startServer } from "@/test/support/server-process";
import { openStream } from "@/test/support/streams";

const ROUNDS = Number(process.env.SUSPENSION_ROUNDS ?? 3);
const CALLERS = 12;
const ABUSE = { reason: "Complaint from a site's owner" };
const PATIENTLY = { timeout: 20_000 };

let servers, apis, site;
beforeAll(async () => {
  site = await startTargetSite();
  const settings = { SERVICE_TOKEN, EGRESS_ALLOW: "127.0.0.1/32" };
  servers = await Promise.all([startServer({ settings }), startServer({ settings })]);
  apis = servers.map(({ url }) => apiClient(() => url));
}, 120_000);
afterAll(() => Promise.all([...servers.map((server) => server.stop()), site.close()]));

test("under load on two processes, each request gets the state that held when it was sent, and the books balance", async () => {
  const [workspace, neighbour] = [await makeWorkspace({ credits: 1_000_000 }), await makeWorkspace()];
  const replies = [];
  // Null while a change is being committed, when a request may get either answer.
  let phase = { expected: "ok" };
  let running = true;
  const callers = Array.from({ length: CALLERS }, async (_, caller) => {
    while (running) {
      const sentIn = phase;
      const { status, body } = await apis[caller % 2].verify(workspace.adminKey);
      replies.push({
        phase: sentIn === phase ? phase : null,
        server: caller % 2,
        status,
        ...body.error,
        code: body.error?.code ?? "ok",
      });
    }
  });
  async function change(operation, expected) {
    phase = null;
    await operation(COMMAND_LINE, workspace.id, ABUSE);
    const now = (phase = { expected });
    for (const server of [0, 1])
      await expect
        .poll(
          () => replies.filter((reply) => reply.phase === now && reply.server === server).length,
          PATIENTLY,
        )
        .toBeGreaterThan(CALLERS);
  }
  try {
    for (let round = 0; round < ROUNDS; round++) {
      await change(suspendWorkspace, "workspace_suspended");
      expect((await apis[0].verify(neighbour.adminKey)).status).toBe(200);
      await change(resumeWorkspace, "ok");
    }
  } finally {
    running = false;
    await Promise.all(callers);
  }

  expect(replies.filter((reply) => reply.phase && reply.code !== reply.phase.expected)).toEqual([]);
  expect(replies.find(({ code }) => code !== "ok")).toMatchObject({ status: 403, retryable: false });
  expect(await balanceOf(workspace)).toBe(1_000_000 - replies.filter(({ code }) => code === "ok").length);
  expect((await reconcile()).differences).toEqual([]);
}, 120_000);

test("streams on both processes and a waiting job end, and only delivered pages stay paid for", async () => {
  const workspace = await makeWorkspace();
  const hanging = site.page(() => {});
  const urls = [site.page("<p>Delivered</p>"), ...Array.from({ length: 20 }, () => hanging)];
  const streams = await Promise.all(
    servers.map(({ url }) => openStream(url, workspace.adminKey, { body: { urls, concurrency: 3 } })),
  );
  await Promise.all(streams.map((stream) => stream.readResults(1)));
  const { body: job } = await apis[0].post("/v1/jobs", workspace.adminKey, { urls });
  await expect.poll(() => balanceOf(workspace), PATIENTLY).toBeLessThan(998);

  await suspendWorkspace(COMMAND_LINE, workspace.id, ABUSE);
  const stopped = { status: "stopped", stop_reason: "workspace_suspended" };
  for (const stream of streams)
    expect((await stream.read()).at(-1)).toMatchObject({
      event: "end",
      data: { ...stopped, done: 1, credits_used: 1 },
    });
  expect(await balanceOf(workspace)).toBe(998);
  expect(await openStream(servers[0].url, workspace.adminKey, { resume: streams[0].id })).toMatchObject({
    error: { code: "workspace_suspended" },
  });

  await resumeWorkspace(COMMAND_LINE, workspace.id);
  await drainQueue();
  expect(await getJob(workspace.owner, job.id)).toMatchObject({ ...stopped, credits_used: 0 });
  expect((await reconcile()).differences).toEqual([]);
}, 120_000);

test("members read why, owners still revoke, leaks are still handled, and nobody is invited", async () => {
  const workspace = await makeWorkspace();
  const [retired, leaked, testKey] = [
    await makeKey(workspace),
    await makeKey(workspace),
    await makeKey(workspace, { mode: "test" }),
  ];
  await suspendWorkspace(COMMAND_LINE, workspace.id, ABUSE);
  expect(await readSuspension(await makeMember(workspace, "viewer"))).toMatchObject(ABUSE);
  await expect(inviteMembers(workspace.owner, { emails: [uniqueEmail()], role: "viewer" })).rejects.toThrow(
    "A suspended workspace cannot invite",
  );

  await revokeKey(workspace.owner, retired.id, {});
  await apis[0].post("/v1/leaks/report", undefined, { tokens: [leaked.secret] });
  await drainQueue();
  expect(JSON.stringify(await listOpenLeaks(workspace.owner))).toContain(leaked.id);
  const codeFor = async (key) => (await apis[1].get("/v1/keys", key)).body.error.code;
  expect(
    await Promise.all([retired.secret, leaked.secret, testKey.secret, workspace.adminKey].map(codeFor)),
  ).toEqual(["revoked", "revoked", "workspace_suspended", "workspace_suspended"]);
});

test("each change is audited under the operator's name and mailed, once however often it is asked for", async () => {
  const { id, owner } = await makeWorkspace({ name: "Acme" });
  const operator = { kind: "operator", name: "operator ops@example.com" };
  const before = (await mailQueuedFor(owner.email)).length;
  await expect(suspendWorkspace(operator, id, { reason: " " })).rejects.toThrow(
    "reason: This cannot be empty.",
  );
  await expect(suspendWorkspace(operator, "ws_missing", ABUSE)).rejects.toThrow("No such workspace.");
  for (const operation of [suspendWorkspace, resumeWorkspace]) {
    const results = await Promise.all([operation(operator, id, ABUSE), operation(operator, id, ABUSE)]);
    expect(results.map(({ changed }) => changed).sort()).toEqual([false, true]);
  }
  await grantWorkspaceCredits(operator, id, { credits: "1,500", reason: "Outage" });
  await takeBackWorkspaceCredits(operator, id, { credits: 500, reason: "Too generous" });
  await setWorkspacePlan(operator, id, { plan: "pro" });

  const entries = await db().auditEntry.findMany({
    where: { workspaceId: id, actorName: operator.name },
    orderBy: { sequence: "asc" },
  });
  expect(entries.map(({ action }) => action)).toEqual([
    "workspace.suspended",
    "workspace.resumed",
    "credits.granted",
    "credits.taken_back",
    "plan.changed",
  ]);
  expect((await mailQueuedFor(owner.email)).slice(before)).toEqual([
    "The workspace Acme is suspended",
    "The workspace Acme is no longer suspended",
    "The operator added 1,500 credits",
    "The operator took back 500 credits",
    "The plan is now Pro",
  ]);
});

test("the command line suspends, lists, resumes and sets a plan", async () => {
  const { id, adminKey } = await makeWorkspace();
  const run = async (...args) => JSON.parse((await runCommand(["workspace", ...args, "--json"])).stdout);
  expect(await run("suspend", id, "--reason", "Abuse")).toMatchObject({ suspended: true, changed: true });
  expect((await apis[0].verify(adminKey)).status).toBe(403);
  expect((await runCommand(["workspace", "list", id])).stdout).toMatch(
    new RegExp(`${id} +suspended +enterprise +1000 `),
  );
  expect(await run("resume", id)).toMatchObject({ suspended: false });
  expect(await run("set-plan", id, "Scale")).toMatchObject({ plan: "scale" });
  expect((await apis[0].verify(adminKey)).status).toBe(200);
}, 120_000);
