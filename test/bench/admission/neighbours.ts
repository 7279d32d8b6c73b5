import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { startSession } from "@/lib/features/accounts/sessions";
import { db } from "@/lib/base/db/client";
import { declareTask } from "@/lib/base/db/queue";
import { startFakeNpm } from "@/test/fakes/leak-sources/npm";
import { apiClient } from "@/test/support/api-client";
import { packCorpus } from "../finder/corpus";

const PARSE_BYTES = 10_000_000;

export async function startLeakFeed() {
  const npm = await startFakeNpm();
  return { ...npm, settings: { ...npm.settings, LEAK_SOURCES: "npm" } };
}

async function succeed(call) {
  const { status, text } = await call;
  if (status !== 200) throw new Error(`${status}: ${text.slice(0, 300)}`);
}

/** Has the server's own worker poll the feed, and waits for what that queues. */
async function scanFeed() {
  await declareTask("leak-scan").enqueue(db(), {});
  const left = () =>
    db().$queryRaw`SELECT 1 FROM graphile_worker.jobs WHERE task_identifier ~ 'leak|npm' AND run_at <= now()`;
  while ((await left()).length > 0) await sleep(200);
}

/** Heavy work that shares a server with admissions. Each function does one piece of it, and throws if that failed. */
export async function makeNeighbours(server, workspace, feed) {
  const api = apiClient(() => server.url);
  const { token } = await startSession(workspace.owner.userId, { ip: null, userAgent: null });
  const row = '<div class="item"><h2>Name</h2><span class="price">$1,299.00</span></div>\n';
  const html = row.repeat(PARSE_BYTES / row.length);
  const parse = Buffer.from(JSON.stringify({ html, extract: { name: { selector: "h2" } } }));
  const tarballs = packCorpus().map((path) => readFileSync(path));
  let published = 0;
  // A source starts from now, so its first poll only sets its cursor.
  await scanFeed();

  return {
    "dashboard pages": () => succeed(api.get("/keys", undefined, { cookie: `hd_session=${token}` })),
    "10 MB parses": () => succeed(api.post("/v1/parse", workspace.adminKey, parse)),
    async "leak scans"() {
      const urls = tarballs.map((tarball) => feed.publish(`package-${published++}`, "1.0.0", tarball));
      await scanFeed();
      const fetched = JSON.stringify(feed.requests);
      if (!urls.every((url) => fetched.includes(new URL(url).pathname)))
        throw new Error("The scan left packages unread.");
    },
  };
}
