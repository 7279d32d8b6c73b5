// Renders the back office's pages through a real server, for an installation with 10,000 active workspaces.
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { packagePath } from "@/lib/base/config/package-files";
import { db } from "@/lib/base/db/client";
import { indexTargetDomains } from "@/lib/features/operator/search/target-domains";
import { summarizeTraffic } from "@/lib/features/operator/traffic-summary";
import { makeStranger, turnOnTwoStep } from "@/test/support/people";
import { judge, startBenchServer } from "../bench-server";
import { BIG_WORKSPACE, POPULAR_DOMAIN, seedWorkspaces } from "./seed";

const { values } = parseArgs({
  options: { workspaces: { type: "string", default: "10000" }, renders: { type: "string", default: "40" } },
});
const [workspaces, renders] = [Number(values.workspaces), Number(values.renders)];
const WARM_UPS = 3;
const OPERATOR = "operator@example.com";

async function timed(what, work) {
  const startedAt = performance.now();
  await work();
  console.log(`${what}: ${((performance.now() - startedAt) / 1000).toFixed(1)} s`);
}

execFileSync(process.execPath, [packagePath("scripts/build.mjs")], { stdio: "inherit" });
const { server, close } = await startBenchServer("web", { OPERATOR_EMAILS: OPERATOR });
try {
  await timed(`Seeding ${workspaces} workspaces`, () => seedWorkspaces(workspaces));
  await timed("Indexing the log's domains from scratch", indexTargetDomains);
  await timed("Summarizing traffic", summarizeTraffic);
  await db().$executeRaw`ANALYZE target_domains`;
  const operator = await makeStranger(OPERATOR);
  await turnOnTwoStep(operator);

  const last = await db().requestLog.findFirstOrThrow({ where: { workspaceId: `ws_bench${workspaces}` } });
  const search = (q) => `/operator/workspaces?q=${encodeURIComponent(q)}`;
  const lastRow = `/operator/workspaces/${last.workspaceId}`;
  /** Each page, and text that shows it was drawn with the seeded data. The first is a yardstick that reads no workspace. */
  const PAGES = {
    "Sign-in page (yardstick)": ["/sign-in?error=Verification", "has expired"],
    Overview: ["/operator", POPULAR_DOMAIN],
    Health: ["/operator/health", "Leak sources"],
    "List, first page": ["/operator/workspaces", "Company 1<"],
    "List, last page": [`/operator/workspaces?cursor=${workspaces - 50}`, lastRow],
    "Search, a common name": [search("muller"), "Müller 10<"],
    "Search, an address": [search(`person2@company${workspaces}.example`), lastRow],
    "Search, a key id": [search(last.keyId), lastRow],
    "Search, a trace id": [search(`tr_${last.id}`), lastRow],
    "Search, a Stripe customer": [search(`cus_bench${workspaces}`), lastRow],
    "Search, a rare domain": [search(`site${workspaces}.example`), lastRow],
    "Search, a domain that all fetch": [
      search(POPULAR_DOMAIN),
      `requests<!-- --> to <!-- -->${POPULAR_DOMAIN}`,
    ],
    "A workspace with 1,000 keys": [`/operator/workspaces/${BIG_WORKSPACE}`, "Program "],
  };

  const figures = {};
  for (const [name, [path, expected]] of Object.entries(PAGES)) {
    const times = [];
    for (let round = 0; round < WARM_UPS + renders; round++) {
      const startedAt = performance.now();
      const response = await fetch(server.url + path, {
        headers: { cookie: `hd_session=${operator.token}` },
        redirect: "error",
      });
      const html = await response.text();
      times.push(performance.now() - startedAt);
      if (!response.ok || !html.includes(expected))
        throw new Error(`${path} was not drawn:\n${server.output()}`);
    }
    const sorted = times.slice(WARM_UPS).sort((a, b) => a - b);
    const at = (share) => Math.round(sorted[Math.ceil(sorted.length * share) - 1]);
    figures[name] = { p50_ms: at(0.5), p95_ms: at(0.95) };
  }
  console.table(figures);
  for (const name of Object.keys(PAGES).slice(1))
    judge(`${name}: p95 in ms`, figures[name].p95_ms, { atMost: 200 });
} finally {
  await close();
}
