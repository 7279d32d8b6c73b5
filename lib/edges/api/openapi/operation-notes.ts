export interface OperationNote {
  /** Generated clients name their methods after this, so it never changes. */
  id: string;
  sdk?: string;
  /** The query or body. It works as it stands. */
  example?: Record<string, unknown>;
  destructive?: string;
}

const url = "https://example.com/lamp";
const extract = { name: "string", price: "number" };
const batch = { urls: [url, "https://example.com/desk"], extract, concurrency: 2 };
const search = { q: "desk lamp", country: "us" };
const firstPage = { limit: 10 };

/** What the document says of each route, beyond what the server needs to know. */
export const OPERATION_NOTES: Record<string, OperationNote> = {
  "GET /v1/scrape": { id: "scrapeByQuery", sdk: "scrape", example: { url, extract } },
  "POST /v1/scrape": { id: "scrape", sdk: "scrape", example: { url, extract } },
  "POST /v1/parse": {
    id: "parse",
    sdk: "parse",
    example: { html: "<h1>Hello</h1>", extract: { title: "h1" } },
  },
  "GET /v1/serp": { id: "searchByQuery", sdk: "serp", example: search },
  "POST /v1/serp": { id: "search", sdk: "serp", example: search },
  "POST /v1/stream": { id: "openStream", sdk: "stream", example: batch },
  "POST /v1/stream/:id": { id: "resumeStream", sdk: "resumeStream" },
  "POST /v1/jobs": { id: "createJob", sdk: "jobs.create", example: batch },
  "GET /v1/jobs": { id: "listJobs", sdk: "jobs.list", example: firstPage },
  "GET /v1/jobs/:id": { id: "getJob", sdk: "jobs.get" },
  "GET /v1/jobs/:id/results": { id: "listJobResults", sdk: "jobs.results", example: firstPage },
  "POST /v1/jobs/:id/cancel": {
    id: "cancelJob",
    sdk: "jobs.cancel",
    destructive: "The job stops and cannot be started again.",
  },
  "POST /v1/keys": {
    id: "createKey",
    sdk: "keys.create",
    example: { name: "Backend", mode: "test", scopes: ["scrape"] },
  },
  "GET /v1/me": { id: "getOwnKey", sdk: "me" },
  "GET /v1/keys": { id: "listKeys", sdk: "keys.list", example: firstPage },
  "GET /v1/keys/:id": { id: "getKey", sdk: "keys.get" },
  "PATCH /v1/keys/:id": {
    id: "updateKey",
    sdk: "keys.update",
    example: { name: "Checkout service" },
    destructive: "The change applies to the key's next request, and a tighter restriction may refuse it.",
  },
  "DELETE /v1/keys/:id": {
    id: "revokeKey",
    sdk: "keys.revoke",
    example: { reason: "No longer used" },
    destructive: "Everything that uses the key is refused from its next request. This cannot be undone.",
  },
  "POST /v1/keys/:id/rotate": {
    id: "rotateKey",
    sdk: "keys.rotate",
    example: { grace_seconds: 3600 },
    destructive: "The old key stops working after the time you set, and the new secret is shown only once.",
  },
  "GET /v1/keys/:id/rotation": { id: "getRotation", sdk: "keys.rotation" },
  "POST /v1/keys/:id/cancel-rotation": {
    id: "cancelRotation",
    sdk: "keys.cancelRotation",
    example: { revoke_delivered_key: false },
    destructive: "The new key is revoked, unless a destination holds it. This cannot be undone.",
  },
  "GET /v1/keys/:id/descendants": { id: "getDescendants", sdk: "keys.descendants" },
  "POST /v1/keys/:id/descendants/disable": {
    id: "disableDescendants",
    sdk: "keys.disableDescendants",
    destructive: "Every key that this key made stops working until it is enabled again.",
  },
  "POST /v1/keys/:id/claim": {
    id: "claimKey",
    sdk: "keys.claim",
    destructive: "The secret is shown only once, in this reply.",
  },
  "POST /v1/keys/:id/replay": {
    id: "replayKeyChange",
    sdk: "keys.replay",
    example: { ip_allowlist: ["203.0.113.0/24"] },
  },
  "POST /v1/keys/:id/duplicate": {
    id: "duplicateKey",
    sdk: "keys.duplicate",
    example: { name: "Second backend" },
  },
  "POST /v1/keys/bulk": {
    id: "changeKeys",
    sdk: "keys.bulk",
    example: { ids: ["key_abc123"], action: "disable" },
    destructive:
      "Keys that are disabled or revoked are refused from their next request. Revoking cannot be undone.",
  },
  "GET /v1/keys/export": { id: "exportKeys", sdk: "keys.export", example: { sort: "spend" } },
  "GET /v1/key-rules": { id: "getKeyRules", sdk: "keys.rules" },
  "PATCH /v1/key-rules": {
    id: "updateKeyRules",
    sdk: "keys.updateRules",
    example: { require_spending_limit: false },
    destructive: "The rules change for everyone who creates a live key in this workspace.",
  },
  "GET /v1/workspace": { id: "getWorkspace" },
  "PATCH /v1/workspace": {
    id: "updateWorkspace",
    example: { name: "Example" },
    destructive: "The workspace is renamed for everyone in it.",
  },
  "GET /v1/audit-log": { id: "listAuditEntries", example: firstPage },
  "GET /v1/members": { id: "listMembers", example: firstPage },
  "POST /v1/members": {
    id: "inviteMembers",
    example: { emails: ["developer@example.com"], role: "developer" },
    destructive: "Each address is mailed an invitation to this workspace.",
  },
  "GET /v1/members/:id": { id: "getMember" },
  "PATCH /v1/members/:id": {
    id: "updateMember",
    example: { role: "viewer" },
    destructive: "What the member may do changes at once.",
  },
  "DELETE /v1/members/:id": { id: "removeMember", destructive: "The member loses access at once." },
  "GET /v1/invitations": { id: "listInvitations", example: firstPage },
  "DELETE /v1/invitations/:id": {
    id: "revokeInvitation",
    destructive: "The invitation's link stops working.",
  },
  "GET /v1/projects": { id: "listProjects", example: firstPage },
  "POST /v1/projects": { id: "createProject", example: { name: "Price tracker" } },
  "GET /v1/projects/:id": { id: "getProject" },
  "PATCH /v1/projects/:id": { id: "updateProject", example: { name: "Price watcher" } },
  "DELETE /v1/projects/:id": {
    id: "deleteProject",
    destructive: "The project is deleted. This cannot be undone.",
  },
  "GET /v1/leaks": { id: "listLeaks", example: firstPage },
  "GET /v1/leaks/:id": { id: "getLeak" },
  "POST /v1/leaks/report": {
    id: "reportLeak",
    example: { tokens: ["the key you found"], url: "https://example.com/paste" },
    destructive: "A real key in this report is treated as leaked, and may be revoked at once.",
  },
  "GET /v1/usage": { id: "getUsage", sdk: "usage", example: { range: "7d", interval: "day" } },
  "GET /v1/usage/breakdown": { id: "getUsageBreakdown", example: { range: "7d", by: "key" } },
  "GET /v1/balance": { id: "getBalance", sdk: "balance" },
  "GET /v1/invoices": { id: "listInvoices", example: firstPage },
  "GET /v1/statements/:month": { id: "getStatement", sdk: "statement" },
  "POST /v1/service/verify": {
    id: "verifyKey",
    example: { key: "your caller's key", scope: "scrape", ip: "203.0.113.7", cost: 1 },
  },
  "POST /v1/service/refund": { id: "refundCharge", example: { charge_id: "the charge_id from verify" } },
};
