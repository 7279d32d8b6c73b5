import { expect, test } from "vitest";
import { startFakeGitlab } from "../../../fakes/leak-sources/gitlab";
import { keyToLeak, lastRan, scanOnce, statusOf, useSources } from "../../../support/leaks/scanning";

const minutesAgo = (minutes) => new Date(Date.now() - minutes * 60_000);

/** A source that has run once, a project that was last pushed to before that, and a key. */
async function setUp({ pushedAt = minutesAgo(600), files = { "README.md": "An app" } } = {}) {
  const { gitlab } = await useSources({ gitlab: startFakeGitlab });
  const project = gitlab.createProject();
  gitlab.push(project, [files], { at: pushedAt });
  await scanOnce();
  return { gitlab, project, key: await keyToLeak() };
}

test("the 403 from global search is no failure, and earlier pushes are not read", async () => {
  const old = await keyToLeak();
  const { gitlab } = await setUp({ pushedAt: minutesAgo(10), files: { ".env": old.secret } });
  expect(gitlab.requestsTo(/search/)).toHaveLength(1);
  expect((await statusOf("gitlab")).status).toBe("ok");
  expect(await old.currentStatus()).toBe("active");
});

test("a push that does not move the hourly activity stamp is found", async () => {
  const pushedAt = minutesAgo(55);
  const { gitlab, project, key } = await setUp({ pushedAt });
  gitlab.push(project, [{ ".env": key.secret }]);
  expect(project.last_activity_at).toBe(pushedAt);
  await scanOnce();
  await scanOnce();
  expect(await key.currentStatus()).toBe("revoked");
  expect(gitlab.requestsTo(/compare/)).toHaveLength(1);
});

test("a file whose diff is too large is fetched whole", async () => {
  const { gitlab, project, key } = await setUp();
  gitlab.push(project, [{ "dist/bundle.js": `${"filler\n".repeat(5000)}${key.secret}` }]);
  await scanOnce();
  expect(await key.leak()).toMatchObject({ path: "dist/bundle.js", line: 5001 });
});

test("a comparison that times out falls back to the archive", async () => {
  const { gitlab, project, key } = await setUp();
  gitlab.state.compareTimesOut = true;
  gitlab.push(project, [{ ".env": key.secret }]);
  await scanOnce();
  expect((await key.leak()).path).toBe("archive.tar.gz!/.env");
});

test.each([
  ["a push", (_, project) => [project]],
  ["a new branch", (_, project) => [project, { branch: "feature" }]],
  ["a project's first push", (gitlab) => [gitlab.createProject()]],
])("a key added and removed within %s is found", async (_, choose) => {
  const { gitlab, project, key } = await setUp();
  const [target, options] = choose(gitlab, project);
  gitlab.push(target, [{ ".env": key.secret }, { ".env": undefined, "app.js": "start()" }], options);
  expect((await scanOnce()).errors).toEqual([]);
  expect(await key.leak()).toMatchObject({ key_status: "revoked", path: ".env" });
});

test("a push of many branches, whose event names none, is read branch by branch", async () => {
  const { gitlab, key } = await setUp();
  const other = await keyToLeak();
  const branches = { main: { ".env": key.secret }, a: {}, b: {}, c: { "notes.txt": other.secret } };
  gitlab.pushBranches(gitlab.createProject(), branches);
  expect((await scanOnce()).errors).toEqual([]);
  expect([await key.currentStatus(), await other.currentStatus()]).toEqual(["revoked", "revoked"]);
});

test("every file of a snippet is read", async () => {
  const { gitlab, key } = await setUp();
  const other = await keyToLeak();
  const urls = [
    gitlab.createSnippet({ "a.txt": "nothing", "b c.txt": key.secret }),
    gitlab.createSnippet({ "only.txt": other.secret }),
  ];
  await scanOnce();
  expect([await key.leak(), await other.leak()]).toMatchObject([
    { source_url: urls[0], path: "b c.txt" },
    { source_url: urls[1], path: "only.txt" },
  ]);
});

test("where search is offered it finds old keys, in public projects only", async () => {
  const [published, kept] = [await keyToLeak(), await keyToLeak()];
  const { gitlab } = await setUp({ files: { ".env": published.secret } });
  gitlab.push(gitlab.createProject({ visibility: "private" }), [{ ".env": kept.secret }]);
  gitlab.state.globalSearch = true;
  await scanOnce();
  expect([await published.currentStatus(), await kept.currentStatus()]).toEqual(["revoked", "active"]);
});

test("after a day's outage, a push on the second page of projects is found", async () => {
  const { gitlab, key } = await setUp();
  await lastRan("gitlab", 24 * 3_600_000);
  for (let count = 0; count < 100; count++) gitlab.createProject().last_activity_at = minutesAgo(60);
  gitlab.push(gitlab.createProject(), [{ ".env": key.secret }], { at: minutesAgo(23 * 60) });
  await scanOnce();
  expect(await key.currentStatus()).toBe("revoked");
});

test("an imported project, which has no push event, is read once its import has finished", async () => {
  const { gitlab, key } = await setUp();
  const project = gitlab.createProject({ at: new Date() });
  await scanOnce();
  gitlab.finishImport(project, { ".env": key.secret });
  await scanOnce();
  gitlab.push(project, [{ "README.md": "Later work" }]);
  await scanOnce();
  expect(await key.leak()).toMatchObject({
    path: "archive.tar.gz!/.env",
    published_at: project.created_at.toISOString(),
  });
  expect(gitlab.requestsTo(/archive/)).toHaveLength(1);
});

test.each([
  ["the only commit of a push", (files) => [files]],
  [
    "a commit whose files the next one removes",
    (files) => [files, Object.fromEntries(Object.keys(files).map((name) => [name, undefined]))],
  ],
])("a key in file 1,400 of %s is found in the commit's archive", async (_, commitsOf) => {
  const { gitlab, project, key } = await setUp();
  const files = Object.fromEntries(Array.from({ length: 1500 }, (_, index) => [`file-${index + 1}`, "text"]));
  gitlab.push(project, commitsOf({ ...files, "file-1400": key.secret }));
  await scanOnce();
  expect((await key.leak()).path).toBe("archive.tar.gz!/file-1400");
});

test("a failing list of snippets holds up no push, and loses no snippet", async () => {
  const { gitlab, project, key } = await setUp();
  const other = await keyToLeak();
  await lastRan("gitlab", 3_600_000);
  gitlab.createSnippet({ "a.txt": other.secret }, { at: minutesAgo(30) });
  gitlab.push(project, [{ ".env": key.secret }]);
  gitlab.fail(/snippets\/public/, { status: 500 }, 1);
  expect([(await scanOnce()).failed, await key.currentStatus()]).toEqual([true, "revoked"]);
  await scanOnce();
  expect(await other.currentStatus()).toBe("revoked");
});

test("a 429 for an archive holds up no diff", async () => {
  const { gitlab, project, key } = await setUp();
  gitlab.push(gitlab.createProject(), [{ "README.md": "A first push" }]);
  gitlab.fail(/archive/, { status: 429, headers: { "retry-after": "600" } });
  await scanOnce();
  gitlab.push(project, [{ ".env": key.secret }]);
  await scanOnce();
  expect([gitlab.requestsTo(/archive/).length, await key.currentStatus()]).toEqual([1, "revoked"]);
});
