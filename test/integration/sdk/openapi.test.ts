import { beforeAll, expect, test } from "vitest";
import { ALL_ROUTES } from "@/lib/edges/api/all-routes";
import { OPERATION_NOTES } from "@/lib/edges/api/openapi/operation-notes";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { scanLocalPackage } from "@/lib/features/leaks/scanning/scan-local-package";
import { startTargetSite } from "@/test/fakes/target-site";
import { useApi } from "@/test/support/api";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { documentedApi } from "@/test/support/documented-api";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";

const api = useApi();
let documented;
beforeAll(async () => {
  applySettings({ EGRESS_ALLOW: "127.0.0.1" });
  documented = await documentedApi(api);
});

test("the document has every route, with a lasting id and schemas that compile", () => {
  const { document, endpoints, compile, problems } = documented;
  const routes = ALL_ROUTES.map(({ method, path }) => `${method} ${path}`).filter(
    (name) => !name.endsWith(".json"),
  );
  expect(Object.keys(OPERATION_NOTES).sort()).toEqual(routes.sort());
  expect(new Set(endpoints.map(({ operationId }) => operationId)).size).toBe(routes.length);
  for (const { body, parameters } of endpoints) {
    if (body) expect(problems(body.schema, body.example)).toEqual([]);
    for (const { schema, content } of parameters) compile(schema ?? content["application/json"].schema);
  }
  expect(document.paths["/v1/keys"].post.requestBody.content["application/json"].schema.required).toEqual([
    "name",
    "scopes",
    "mode",
  ]);
  const replies = [document.components, endpoints.map(({ responses }) => responses)];
  expect(JSON.stringify(replies)).not.toContain('"additionalProperties":false');
});

test("the check notices a missing field and an undocumented one", async () => {
  const key = await makeKey(await makeWorkspace());
  const keywords = (name, value) =>
    documented.problems({ $ref: `#/components/schemas/${name}` }, value).map(({ keyword }) => keyword);
  expect(keywords("Key", key)).toEqual(["additionalProperties"]);
  expect(keywords("KeyWithSecret", { ...key, secret: undefined })).toEqual(["required"]);
});

test("replies match the OpenAPI document", async () => {
  const { call, endpoints, seen } = documented;
  const workspace = await makeWorkspace();
  const admin = async (operationId, id?, fields?) =>
    (await call(operationId, workspace.adminKey, { id, fields })).body;
  // Whatever names a page to fetch goes with a test key, which fetches nothing.
  const testKey = async () => (await makeKey(workspace, { mode: "test" })).secret;

  const data = await testKey();
  for (const name of ["scrape", "scrapeByQuery", "parse", "search", "searchByQuery"]) await call(name, data);
  const failing = "https://fixtures.hypedata.io/403";
  await call("scrape", data, { fields: { url: failing } });
  const batch = { fields: { urls: ["https://example.com/", failing] } };
  const stream = await call("openStream", data, batch);
  await call("resumeStream", data, {
    id: stream.headers.get("x-hd-stream-id"),
    headers: { "last-event-id": "1" },
  });
  const job = (await call("createJob", data, batch)).body;
  await drainQueue();
  for (const name of ["getJob", "listJobResults", "cancelJob"]) await admin(name, job.id);
  for (const format of ["csv", "jsonl"]) await admin("listJobResults", job.id, { format, limit: null });
  await admin("listJobs", "", { mode: "test" });

  const key = await admin("createKey");
  for (const name of ["getKey", "updateKey", "rotateKey", "getRotation", "cancelRotation", "revokeKey"])
    await admin(name, key.id);
  await admin("replayKeyChange", key.id);
  await admin("changeKeys", "", { ids: [(await admin("duplicateKey", key.id)).id] });
  for (const name of ["getOwnKey", "exportKeys", "getKeyRules", "updateKeyRules"]) await admin(name);
  await call("getBalance", key.secret);
  const leaked = await makeKey(workspace, { scopes: ["scrape"], credit_ceiling: 1 });
  await call("getBalance", leaked.secret);
  const verify = (fields) => call("verifyKey", SERVICE_TOKEN, { fields: { key: leaked.secret, ...fields } });
  await verify({ cost: 2 });
  await verify({ key: workspace.adminKey, cost: 5000 });
  await call("refundCharge", SERVICE_TOKEN, { fields: { charge_id: (await verify({})).body.charge_id } });
  await scanLocalPackage(Buffer.from(leaked.secret), { path: ".env" });
  const [leak] = (await admin("listLeaks")).data;
  await admin("getLeak", leak.id);
  await admin("claimKey", leak.replacement_key_id);
  await admin("claimKey", leak.replacement_key_id);
  await admin("getDescendants", leaked.id);
  await admin("disableDescendants", leaked.id);
  await call("reportLeak");

  const project = await admin("createProject");
  for (const name of ["getProject", "updateProject", "deleteProject"]) await admin(name, project.id);
  const { userId } = await makeMember(workspace, "developer");
  const member = await db().membership.findFirstOrThrow({ where: { userId } });
  for (const name of ["getMember", "updateMember", "removeMember"]) await admin(name, member.id);
  const { invited } = await admin("inviteMembers");
  await admin("listInvitations");
  const invoice = {
    id: "in_1",
    status: "paid",
    description: "Pro",
    currency: "usd",
    totalCents: 4900,
    paidCents: 4900,
  };
  await db().invoice.create({ data: { ...invoice, workspaceId: workspace.id, createdAt: new Date() } });
  await admin("revokeInvitation", invited[0].id);
  for (const name of [
    "getWorkspace",
    "updateWorkspace",
    "listKeys",
    "listMembers",
    "listProjects",
    "listAuditEntries",
    "getUsage",
    "getUsageBreakdown",
    "getBalance",
    "listInvoices",
  ])
    await admin(name);
  await admin("getUsage", "", { format: "csv" });
  for (const format of ["json", "csv"])
    await admin("getStatement", new Date().toISOString().slice(0, 7), { format });

  const site = await startTargetSite();
  const poor = await makeWorkspace({ credits: 1 });
  await call("openStream", poor.adminKey, { fields: { urls: [site.page("a"), site.page("b")] } });
  const doomed = await makeKey(workspace);
  await call("openStream", doomed.secret, {
    fields: { urls: [site.page(() => void admin("revokeKey", doomed.id))] },
  });
  await site.close();

  for (const { operationId, access } of endpoints) {
    if (access !== "anyone") expect((await call(operationId, undefined, { id: "none" })).status).toBe(401);
  }
  await admin("getKey", "key_none");
  await admin("createKey", "", { nonsense: true });

  expect([...seen.successes].sort()).toEqual(endpoints.map(({ operationId }) => operationId).sort());
  expect([...seen.events].sort()).toEqual(["auth_revoked", "end", "error", "page", "progress", "warning"]);
  expect([...seen.codes]).toEqual(
    expect.arrayContaining([
      "revoked",
      "insufficient_scope",
      "key_ceiling_exceeded",
      "workspace_balance",
      "conflict",
      "upstream_failed",
      "not_found",
      "invalid_request",
    ]),
  );
});
