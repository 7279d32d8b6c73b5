import { rmSync } from "node:fs";
import { join } from "node:path";
import { closeAdmission } from "@/lib/features/admission/committer";
import { applySettings } from "@/lib/base/config/define-settings";
import { closeDb, db } from "@/lib/base/db/client";
import { startDemo } from "@/test/support/demo";
import { makeTempFolder } from "@/test/support/postgres";
import { runCommand } from "@/test/support/server-process";
import type { Subjects } from "./pages";

async function switchDatabase(url: string) {
  await closeAdmission();
  await closeDb();
  applySettings({ DATABASE_URL: url });
}

async function findSubjects(): Promise<Subjects> {
  const leak = await db().leak.findFirstOrThrow({ orderBy: { createdAt: "desc" } });
  const rotated = await db().apiKey.findFirstOrThrow({ where: { graceEndsAt: { gt: new Date() } } });
  const request = await db().requestLog.findFirstOrThrow({
    where: { mode: "live", outcome: { not: "ok" } },
    orderBy: { createdAt: "desc" },
  });
  return {
    keys: [rotated.id, leak.keyId],
    leak: leak.id,
    request: `tr_${request.id}`,
    job: (await db().batch.findFirstOrThrow()).id,
  };
}

/** Starts the demo, and points `db()` at its database until it stops. */
export async function startSample() {
  const root = makeTempFolder();
  const sharedUrl = process.env.DATABASE_URL;
  const demo = await startDemo(join(root, "data"));
  const { stdout } = await runCommand(["database-url"], { DATA_DIR: demo.data_dir, DATABASE_URL: undefined });
  await switchDatabase(stdout.trim());
  return {
    url: demo.url,
    subjects: await findSubjects(),
    async stop() {
      await switchDatabase(sharedUrl);
      await demo.stop();
      rmSync(root, { recursive: true });
    },
  };
}

/** As long as each name may be, with next to nowhere to break a line. */
export async function lengthenNames() {
  const filler = "ProductionEuropeWest";
  await db().$executeRaw`UPDATE workspaces SET name = rpad(name, 80, ${filler})`;
  await db().$executeRaw`UPDATE projects SET name = rpad(name, 80, ${filler})`;
  await db().$executeRaw`UPDATE api_keys SET name = rpad(name, 100, ${filler})`;
  await db().$executeRaw`
    UPDATE users SET name = rpad('', 80, ${filler}), email = lpad(email, 80, lower(${filler}))`;
}
