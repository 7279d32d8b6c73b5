import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { mintToken, newKeyId } from "@/lib/features/keys/token";
import { json, startFakeService } from "../../../fakes/leak-sources/fake-service";
import { startFakeGithub } from "../../../fakes/leak-sources/github";
import { runJob } from "../../../support/jobs";
import {
  endWaits,
  keyToLeak,
  lastRan,
  scanOnce,
  statusOf,
  useSources,
} from "../../../support/leaks/scanning";

const useGithub = async (settings?) => (await useSources({ github: startFakeGithub }, settings)).github;

describe("code search", () => {
  test("links to the commit that added the key, and fetches each blob once", async () => {
    const github = await useGithub();
    const key = await keyToLeak();
    const date = new Date(Date.now() - 3_600_000);
    github.commit("first line");
    const { commitUrl } = github.commit(key.secret, { date });
    github.commit("a later line");
    await scanOnce();
    await scanOnce();

    expect(await key.leak()).toMatchObject({
      diff_url: commitUrl,
      published_at: date.toISOString(),
      sighting_count: 1,
    });
    expect(github.requestsTo(/git\/blobs/)).toHaveLength(1);
  });

  test("revokes all the same when the history cannot be read", async () => {
    const github = await useGithub();
    const key = await keyToLeak();
    const { commitUrl } = github.commit(key.secret);
    github.fail(/\/repos\/.*\/commits/, { status: 500 });
    await scanOnce();
    expect(await key.leak()).toMatchObject({
      key_status: "revoked",
      diff_url: commitUrl,
      published_at: null,
    });
  });

  test("leaves a key in a private repository alone", async () => {
    const github = await useGithub();
    const key = await keyToLeak();
    github.commit(key.secret, { isPrivate: true, message: key.secret });
    await scanOnce();
    expect(await key.currentStatus()).toBe("active");
  });

  test("a term that GitHub refuses makes the source partial, and holds up no later search", async () => {
    const github = await useGithub({ LEAK_SEARCH_TERMS: "Hypedata(" });
    const key = await keyToLeak();
    await scanOnce();
    github.commit(key.secret);
    await scanOnce();
    expect([await key.currentStatus(), (await statusOf("github")).status]).toEqual(["revoked", "partial"]);
  });

  test("incomplete results are scanned, and the source is partial", async () => {
    const github = await useGithub();
    const key = await keyToLeak();
    github.commit(key.secret);
    github.state.incompleteResults = true;
    await scanOnce();
    expect(await key.currentStatus()).toBe("revoked");
    expect(await statusOf("github")).toMatchObject({
      status: "partial",
      reason: expect.stringContaining("timed out"),
    });
  });

  test("past 1,000 results it splits by size, within its limit, and goes on where it stopped", async () => {
    const github = await useGithub();
    for (let file = 0; file < 1050; file++)
      github.commit(`hd_live_${"x".repeat(file)}`, { path: `file-${file}` });
    // Ten searches a minute would make this wait, so GitHub ends each poll early instead.
    const pollBriefly = async () => {
      await endWaits();
      github.recover();
      github.fail(/search\/code/, {}, 8);
      github.fail(/search\/code/, { status: 429, headers: { "retry-after": "600" } });
      return (await runJob("leak-scan")).details[0].outcome;
    };
    expect([await pollBriefly(), await pollBriefly()]).toEqual(["behind", "ok"]);
    expect(await db().leakItem.count()).toBe(1050);
  });

  test("with whole-word matching, the words near a key find it and the canary shows that the prefix does not", async () => {
    const canary = mintToken("live", newKeyId());
    const github = await useGithub({ LEAK_CANARY_TOKEN: canary });
    github.commit(`HYPEDATA_API_KEY=${canary}`, { path: "canary" });
    expect((await scanOnce()).failed).toBe(false);

    const key = await keyToLeak();
    github.commit(`HYPEDATA_API_KEY=${key.secret}`, { path: ".env" });
    github.state.wholeWordsOnly = true;
    expect((await scanOnce()).failed).toBe(true);
    expect(await key.currentStatus()).toBe("revoked");
    expect(await statusOf("github")).toMatchObject({
      status: "failing",
      reason: expect.stringContaining("canary"),
    });
  });

  test("the canary opens no incident, even if it was once a key of ours", async () => {
    const canary = await keyToLeak();
    const github = await useGithub({ LEAK_CANARY_TOKEN: canary.secret });
    github.commit(canary.secret);
    await scanOnce();
    expect(await canary.leak()).toBeUndefined();
  });
});

test("finds keys in commit messages, issues, pull requests and comments, even while code search fails", async () => {
  const github = await useGithub();
  const keys = await Promise.all([1, 2, 3, 4].map(() => keyToLeak()));
  const urls = [
    github.commit("harmless", { message: `Use ${keys[0].secret}` }).commitUrl,
    github.openIssue({ title: `401 with ${keys[1].secret}` }),
    github.openIssue({ kind: "pull-request", body: `curl -H "Authorization: Bearer ${keys[2].secret}"` }),
    `${github.openIssue({ comments: ["Which key?", keys[3].secret] })}#issuecomment-1`,
  ];
  github.fail(/search\/code/, { status: 503 });
  expect((await scanOnce()).failed).toBe(true);

  const leaks = await Promise.all(keys.map((key) => key.leak()));
  expect(leaks.map((leak) => leak.source_url)).toEqual(urls);
  expect(leaks[1].title).toBe(`401 with ${keys[1].hint}`);
});

test.each([
  ["Retry-After", () => json({}, 403, { "retry-after": "120" }), 120],
  [
    "a spent limit",
    () =>
      json({}, 403, {
        "x-ratelimit-remaining": "0",
        "x-ratelimit-reset": Math.round(Date.now() / 1000) + 300,
      }),
    300,
  ],
  ["only a message", () => json({ message: "You have exceeded a secondary rate limit" }, 403), 60],
])("a 403 with %s stops requests for that long, and nothing is lost", async (_, reply, seconds) => {
  const github = await useGithub();
  const key = await keyToLeak();
  github.commit(key.secret);
  github.fail(/search\/code/, reply(), 1);
  await scanOnce();
  await scanOnce();
  expect(github.requestsTo(/search\/code/)).toHaveLength(1);
  expect((await statusOf("github")).status).toBe("behind");
  const [{ until }] = await db().leakPause.findMany();
  expect(Math.abs((until - github.requestsTo(/search\/code/)[0].at) / 1000 - seconds)).toBeLessThan(10);

  await endWaits();
  await scanOnce();
  expect(await key.currentStatus()).toBe("revoked");
});

test.each(["code", "commits", "issues"])(
  "a 408 from the search of %s for one term is retried and noted, and later terms are searched",
  async (kind) => {
    const github = await useGithub();
    const key = await keyToLeak();
    const text = `HYPEDATA_API_KEY=${key.secret}`;
    if (kind === "issues") github.openIssue({ body: text });
    else github.commit(kind === "code" ? text : "harmless", { message: kind === "code" ? "Update" : text });
    github.fail(new RegExp(`search/${kind}\\?q=hd_live_(?!.*pull-request)`), { status: 408 });

    expect((await scanOnce()).failed).toBe(false);
    const tries = github
      .requestsTo(new RegExp(kind))
      .filter(({ query }) => /^hd_live_(?!.*pull)/.test(query.get("q")));
    expect([tries.length, await key.currentStatus()]).toEqual([2, "revoked"]);
    expect(await statusOf("github")).toMatchObject({
      status: "partial",
      reason: expect.stringMatching(/hd_live_.*408/),
    });

    github.recover();
    await scanOnce();
    expect((await statusOf("github")).status).toBe("ok");
  },
);

test("a 429 for a raw gist pauses raw files only", async () => {
  const github = await useGithub({ LEAK_SOURCES: "github,gists" });
  const [inGist, inCode] = [await keyToLeak(), await keyToLeak()];
  await scanOnce();
  github.createGist({ "notes.txt": inGist.secret });
  github.fail(/^\/raw/, { status: 429, headers: { "retry-after": "600" } }, 1);
  await scanOnce();
  github.commit(inCode.secret);
  expect((await scanOnce()).details).toMatchObject([{ outcome: "ok" }, { outcome: "ok" }]);
  expect([await inGist.currentStatus(), await inCode.currentStatus()]).toEqual(["active", "revoked"]);
  expect(github.requestsTo(/^\/raw/)).toHaveLength(1);

  await endWaits();
  await scanOnce();
  expect(await inGist.currentStatus()).toBe("revoked");
});

test("a short page that links to another is not the last, for gists, searches and comments", async () => {
  const github = await useGithub({ LEAK_SOURCES: "github,gists" });
  const keys = [await keyToLeak(), await keyToLeak()];
  await scanOnce();
  github.createGist({ "notes.txt": keys[0].secret });
  for (let count = 0; count < 101; count++) {
    github.createGist({});
    github.openIssue({ title: "What is hd_live_?" });
  }
  github.openIssue({ comments: [...Array(101).fill("Same here"), keys[1].secret] });
  github.state.hiddenPerPage = 1;
  await scanOnce();
  expect(await Promise.all(keys.map((key) => key.currentStatus()))).toEqual(["revoked", "revoked"]);
});

describe("gists", () => {
  test("starts from now, and reads every page after a day's outage", async () => {
    const { gists: github } = await useSources({ gists: startFakeGithub });
    const [before, during] = [await keyToLeak(), await keyToLeak()];
    github.createGist({ "old.txt": before.secret }, { at: new Date(Date.now() - 25 * 3_600_000) });
    await scanOnce();
    await lastRan("gists", 24 * 3_600_000);
    github.createGist({ "new.txt": during.secret }, { at: new Date(Date.now() - 23 * 3_600_000) });
    for (let gist = 0; gist < 150; gist++) github.createGist({});
    await scanOnce();
    expect([await before.currentStatus(), await during.currentStatus()]).toEqual(["active", "revoked"]);
  });

  test("more than 3,000 behind is a gap", async () => {
    const { gists: github } = await useSources({ gists: startFakeGithub });
    await scanOnce();
    for (let gist = 0; gist < 3001; gist++) github.createGist({});
    expect((await scanOnce()).failed).toBe(false);
    expect((await statusOf("gists")).status).toBe("partial");
  });

  test("the token goes to no other host, named or redirected to", async () => {
    const key = await keyToLeak();
    const raw = await startFakeService([[/./, () => ({ body: key.secret })]]);
    const { gists: github } = await useSources(
      { gists: startFakeGithub },
      { LEAK_DOWNLOAD_ORIGINS: raw.url },
    );
    await scanOnce();
    github.createGist({ "redirected.txt": "one" });
    github.fail(/^\/raw/, { status: 302, headers: { location: `${raw.url}/moved` } });
    github.state.rawOrigin = raw.url;
    github.createGist({ "named.txt": "two" });
    await scanOnce();
    await raw.close();
    expect(raw.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
    expect(await key.currentStatus()).toBe("revoked");
  });
});
