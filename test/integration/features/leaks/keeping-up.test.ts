import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { listSourceDiagnostics } from "@/lib/features/leaks/scanning/source-diagnostics";
import { listLeakSources } from "@/lib/features/leaks/scanning/source-status";
import { spendFromBudget } from "@/lib/features/leaks/sources/saved-budget";
import { startFakeGithub } from "../../../fakes/leak-sources/github";
import { startFakeGitlab } from "../../../fakes/leak-sources/gitlab";
import { startFakeNpm } from "../../../fakes/leak-sources/npm";
import { startFakePastebin } from "../../../fakes/leak-sources/pastebin";
import { startFakePastegg } from "../../../fakes/leak-sources/pastegg";
import { startFakePypi } from "../../../fakes/leak-sources/pypi";
import { startFakeRubygems } from "../../../fakes/leak-sources/rubygems";
import { tgz, zip } from "../../../support/finder/archives";
import { makeWorkspace } from "../../../support/fixtures";
import { queuedTasks, runJob } from "../../../support/jobs";
import {
  drainLeakTasks,
  keyToLeak,
  lastRan,
  scanOnce,
  statusOf,
  useSources,
} from "../../../support/leaks/scanning";

const tarball = (text) => tgz({ "package/index.js": text });
const daysAgo = (days) => new Date(Date.now() - days * DAY_MS);
const diagnosticsOf = async (source) => (await listSourceDiagnostics()).find((row) => row.source === source);

async function started(source, start, settings?) {
  const { [source]: fake } = await useSources({ [source]: start }, settings);
  await scanOnce();
  return [fake, await keyToLeak()];
}

describe("a request budget", () => {
  test("1,700 changes are behind at once, and the budget reads the newest packages to their end", async () => {
    const [npm, key] = await started("npm", startFakeNpm, { NPM_REQUEST_BUDGET: "6" });
    for (let count = 0; count < 1699; count++) npm.publish(`package-${count}`, "1.0.0", "empty");
    npm.publish("package-last", "1.0.0", await tarball(key.secret));

    expect((await runJob("leak-scan")).details).toMatchObject([{ outcome: "behind", queued: 1700 }]);
    expect((await statusOf("npm")).status).toBe("behind");
    await drainLeakTasks();

    expect(npm.requestsTo(/package-/).map(({ path }) => path)).toEqual(
      ["last", "1698", "1697"].flatMap((name) => [
        `/package-${name}`,
        `/package-${name}/-/package-${name}-1.0.0.tgz`,
      ]),
    );
    expect(await key.currentStatus()).toBe("revoked");
    expect(await statusOf("npm")).toMatchObject({ status: "behind", pending_items: 1697 });
    expect((await queuedTasks()).length).toBeLessThan(30);
  });

  test("the default budget is behind at once too, until quiet hours have saved enough", async () => {
    const [npm] = await started("npm", startFakeNpm);
    for (let count = 0; count < 900; count++) npm.publish(`package-${count}`, "1.0.0", "empty");
    await runJob("leak-scan");
    expect((await statusOf("npm")).status).toBe("behind");
    await db().leakBudget.create({ data: { id: "npm", remaining: 500, renewsAt: new Date() } });
    expect((await statusOf("npm")).status).toBe("ok");
  });

  test("what a period leaves over is kept, up to the budget's capacity", async () => {
    await useSources({});
    const budget = { id: "test", perPeriod: 2, periodSeconds: 900, capacity: 5 };
    const spendAll = async () => {
      let spent = 0;
      while ((await spendFromBudget(budget)) === 0) spent++;
      return spent;
    };
    const pass = (periods) =>
      db()
        .$executeRaw`UPDATE leak_budgets SET renews_at = renews_at - make_interval(secs => ${periods * 900}::int)`;
    const spent = [await spendAll()];
    for (const periods of [1, 2, 10]) spent.push(await pass(periods).then(spendAll));
    expect(spent).toEqual([2, 2, 4, 5]);
  });

  test("changes to one package merge while they wait, and keep the earlier start", async () => {
    const [npm, key] = await started("npm", startFakeNpm);
    await lastRan("npm", 7 * DAY_MS);
    npm.publish("acme", "1.0.0", await tarball(key.secret), { at: daysAgo(6) });
    await runJob("leak-scan");
    npm.publish("acme", "1.0.1", await tarball("mended"));
    await scanOnce();
    expect(npm.requestsTo(/^\/acme$/)).toHaveLength(1);
    expect(await key.currentStatus()).toBe("revoked");
  });

  test("a change that is listed while its package is being read is not lost", async () => {
    const [npm, key] = await started("npm", startFakeNpm);
    npm.publish("acme", "1.0.0", await tarball("clean"));
    const leaky = await tarball(key.secret);
    npm.state.afterServing = async () => {
      npm.state.afterServing = undefined;
      npm.publish("acme", "1.0.1", leaky);
      await runJob("leak-scan");
    };
    await scanOnce();
    expect(await key.currentStatus()).toBe("revoked");
  });

  test("an old version that a dist-tag names is read, after the fresh ones", async () => {
    const [npm, key] = await started("npm", startFakeNpm);
    npm.publish("fresh", "1.0.0", await tarball("clean"));
    npm.publish("held", "0.9.0", await tarball("untagged"), { at: daysAgo(9) });
    const at = daysAgo(3);
    npm.publish("held", "1.0.0", await tarball(key.secret), { at });
    await scanOnce();
    const downloads = npm.requestsTo(/tgz$/).map(({ path }) => path.split("/").at(-1));
    expect(downloads).toEqual(["fresh-1.0.0.tgz", "held-1.0.0.tgz"]);
    expect(await key.leak()).toMatchObject({ key_status: "revoked", published_at: at.toISOString() });
  });

  test("a list that runs from new to old is still read newest first", async () => {
    const [github] = await started("gists", startFakeGithub);
    await lastRan("gists", DAY_MS);
    for (const hours of [3, 2, 1])
      github.createGist({ [`${hours}.txt`]: `${hours}` }, { at: daysAgo(hours / 24) });
    await scanOnce();
    expect(github.requestsTo(/^\/raw/).map(({ path }) => path.slice(-5))).toEqual([
      "1.txt",
      "2.txt",
      "3.txt",
    ]);
  });
});

describe("one bad row", () => {
  const inJson = (field?) => (body) => {
    const reply = JSON.parse(body);
    (field ? reply[field] : reply).unshift({ id: null });
    return JSON.stringify(reply);
  };
  const inJournal = (body) => body.replace("<data>", "<data><value><array><data></data></array></value>");

  test.each([
    [
      "npm",
      /_changes/,
      startFakeNpm,
      inJson("results"),
      async (npm, text) => npm.publish("a", "1.0.0", await tarball(text)),
    ],
    [
      "pypi",
      /^\/pypi$/,
      startFakePypi,
      inJournal,
      (pypi, text) => pypi.upload("a", "1", "a.whl", zip({ a: text })),
    ],
    ["rubygems", /timeframe/, startFakeRubygems, inJson(), (gems, text) => gems.push("a", "1", { a: text })],
    ["gists", /public/, startFakeGithub, inJson(), (github, text) => github.createGist({ a: text })],
    ["github", /search\/code/, startFakeGithub, inJson("items"), (github, text) => github.commit(text)],
    [
      "gitlab",
      /projects$/,
      startFakeGitlab,
      inJson(),
      (gitlab, text) => gitlab.push(gitlab.createProject(), [{ a: text }]),
    ],
    [
      "gitlab",
      /snippets\/public/,
      startFakeGitlab,
      inJson(),
      (gitlab, text) => gitlab.createSnippet({ a: text }),
    ],
    ["pastebin", /api_scraping/, startFakePastebin, inJson(), (pastebin, text) => pastebin.paste(text)],
    ["pastegg", /pastes$/, startFakePastegg, inJson("result"), (pastegg, text) => pastegg.paste({ a: text })],
  ])("in %s at %s is skipped and counted", async (source, list, start, spoil, publish) => {
    const [fake, key] = await started(source, start);
    await publish(fake, key.secret);
    fake.fail(list, ({ body }) => ({ body: spoil(body) }), 1);
    expect((await scanOnce()).failed).toBe(false);
    expect(await key.currentStatus()).toBe("revoked");
    expect(await diagnosticsOf(source)).toMatchObject({
      status: "ok",
      unread_items: [{ label: expect.stringMatching(/^The row with/), state: "given_up" }],
    });
  });

  test("a description that is built to inflate is cut off, and holds up no other gist", async () => {
    const [github, key] = await started("gists", startFakeGithub);
    github.createGist({ a: key.secret });
    github.createGist({}, { description: gzipSync(gzipSync(Buffer.alloc(20_000_000))).toString("base64") });
    await scanOnce();
    expect(await key.currentStatus()).toBe("revoked");
    expect((await diagnosticsOf("gists")).unread_items).toMatchObject([
      { reason: expect.stringContaining("inflates") },
    ]);
  });

  test("a page of nothing but bad rows is a failure, and the cursor waits", async () => {
    const [npm, key] = await started("npm", startFakeNpm);
    npm.publish("acme", "1.0.0", await tarball(key.secret));
    const body = JSON.stringify({ last_seq: 99_999, results: Array(50).fill({ package: "acme" }) });
    npm.fail(/_changes/, { body }, 1);
    expect((await scanOnce()).failed).toBe(true);
    await scanOnce();
    expect(await key.currentStatus()).toBe("revoked");
  });
});

describe("the status", () => {
  async function seenByCustomers(source) {
    const { owner } = await makeWorkspace();
    return (await listLeakSources(owner)).find((row) => row.source === source);
  }

  test("one removed package warns no customer, while it is retried or after, and the operator sees it", async () => {
    const [npm] = await started("npm", startFakeNpm);
    npm.publish("removed", "1.0.0", "empty");
    npm.fail(/^\/removed$/, { status: 404 });
    await scanOnce();
    expect((await seenByCustomers("npm")).status).toBe("ok");
    expect((await diagnosticsOf("npm")).unread_items).toMatchObject([
      { label: "removed", state: "retrying" },
    ]);

    await db().leakItem.updateMany({ data: { createdAt: daysAgo(1) } });
    expect((await seenByCustomers("npm")).status).toBe("ok");
    await drainLeakTasks({ fastForward: 6 });
    expect(await seenByCustomers("npm")).toMatchObject({
      status: "ok",
      reason: expect.stringContaining("apart from"),
    });
    expect((await diagnosticsOf("npm")).unread_items).toMatchObject([
      { label: "removed", state: "given_up" },
    ]);
  });

  test("one file that cannot be opened warns no customer, and the operator is told which", async () => {
    const [pypi] = await started("pypi", startFakePypi);
    pypi.upload(
      "acme",
      "1.0",
      "acme-1.0.whl",
      zip({ "tests/sample.7z": Buffer.from("377abcaf271c", "hex") }),
    );
    await scanOnce();
    expect((await seenByCustomers("pypi")).status).toBe("ok");
    expect((await diagnosticsOf("pypi")).unread_items).toMatchObject([
      { label: "acme-1.0.whl", reason: expect.stringContaining("tests/sample.7z") },
    ]);
  });

  test.each([
    [{ unread: 6, scanned: 94, earlier: 0 }, "ok"],
    [{ unread: 7, scanned: 93, earlier: 0 }, "partial"],
    [{ unread: 7, scanned: 10, earlier: 900 }, "partial"],
    [{ unread: 4, scanned: 10, earlier: 900 }, "ok"],
  ])("%j items in the last hour and before it is %s", async ({ unread, scanned, earlier }, status) => {
    await started("npm", startFakeNpm);
    const rows = (count, state, finishedAt) =>
      Array.from({ length: count }, () => ({
        id: crypto.randomUUID(),
        source: "npm",
        label: "a",
        state,
        finishedAt,
      }));
    const now = new Date();
    await db().leakItem.createMany({
      data: [
        ...rows(unread, "partial", now),
        ...rows(scanned, "scanned", now),
        ...rows(earlier, "scanned", daysAgo(0.5)),
      ],
    });
    expect((await seenByCustomers("npm")).status).toBe(status);
  });

  test("a registry that fails every download is behind at once", async () => {
    const [npm] = await started("npm", startFakeNpm);
    for (const name of ["a", "b", "c"]) npm.publish(name, "1.0.0", "empty");
    npm.fail(/tgz$/, { status: 503 });
    await scanOnce();
    expect((await seenByCustomers("npm")).status).toBe("behind");
  });

  test("settings are named to the operator and never to a customer", async () => {
    await useSources({ github: startFakeGithub }, { GITHUB_TOKEN: undefined });
    const { owner } = await makeWorkspace();
    expect(JSON.stringify(await listLeakSources(owner))).not.toMatch(/[A-Z]+_[A-Z]+/);
    expect((await diagnosticsOf("github")).settings_problem).toBe("GITHUB_TOKEN is not set.");
    expect((await diagnosticsOf("npm")).settings_problem).toBeNull();
  });
});
