import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scanHistory } from "@/lib/features/finder/git/scan-history";
import { scanStaged } from "@/lib/features/finder/git/scan-staged";
import { ScanCollector } from "@/lib/features/finder/scan-collector";
import { scanPaths } from "@/lib/features/finder/scan-paths";
import { tgz } from "@/test/support/finder/archives";
import { compressible, makeRepository, tempFolder, writeFiles } from "@/test/support/finder/real-tools";
import { digestOf, digestsIn, join, noise, sampleKey, scan, utf16 } from "@/test/support/finder/samples";

const keys = [0, 1, 2, 3, 4].map((seed) => sampleKey(seed));
const [key] = keys;

async function collect(run, path) {
  const collector = new ScanCollector();
  await run(path, collector);
  return collector.result;
}

/** Each finding as [key's number, path within the repository, commit], in the order of the keys. */
function summary({ findings }, folder) {
  return findings
    .map(({ sha256, path, commit }) => [
      keys.map(digestOf).indexOf(sha256),
      path.replace(`${folder}/`, ""),
      commit,
    ])
    .sort();
}

function committedAndRemoved() {
  const repository = makeRepository();
  const added = repository.commit({ "config/app.env": compressible(key) });
  repository.commit({ "config/app.env": `${compressible(key)}DEBUG=1\n` });
  repository.commit({ "config/app.env": "key = unset\n" });
  return { ...repository, added };
}

const tarballOf = (folder) => execFileSync("tar", ["-czf", "-", "."], { cwd: folder });

test.each(["loose objects", "a pack"])("a key committed and removed is found in %s", async (storage) => {
  const { folder, git, added } = committedAndRemoved();
  if (storage === "a pack") git("gc", "--quiet");

  const history = await collect(scanHistory, folder);
  expect([summary(history, folder), history.skipped]).toEqual([[[0, "config/app.env", added]], []]);
  expect(history.findings[0].line).toBe(2);
  const walked = await collect(scanPaths, [folder]);
  expect([summary(walked, folder), walked.skipped]).toEqual([[[0, ".git!/config/app.env", added]], []]);
  const archived = await scan(tarballOf(folder));
  expect([new Set(digestsIn(archived)), archived.skipped]).toEqual([new Set([digestOf(key)]), []]);
});

test("history has what `git log -p` leaves out: a merge's resolution, UTF-16, archives, messages and lost commits", async () => {
  const { folder, git, commit } = makeRepository();
  commit({ "a.txt": "base" });
  git("checkout", "-b", "side");
  commit({ "a.txt": "side" });
  git("checkout", "main");
  commit({ "a.txt": "main" });
  git("merge", "--no-commit", "--strategy=ours", "side");
  const merge = commit({ "a.txt": keys[0] });
  const binary = commit({
    "a.txt": "",
    "b.reg": utf16(keys[1], "le"),
    "c.tgz": await tgz({ inner: compressible(keys[2]) }),
  });
  const message = commit({}, `Use ${keys[3]}`);
  const lost = commit({ "d.txt": keys[4] });
  git("reset", "--hard", "HEAD~1");
  git("reflog", "expire", "--expire=now", "--all");

  expect(
    summary(await collect(scanHistory, folder), folder).map(([number, path, id]) => [
      number,
      path.replace(/.*\.git!/, ".git!"),
      id,
    ]),
  ).toEqual([
    [0, "a.txt", merge],
    [1, "b.reg", binary],
    [2, "c.tgz!/inner", binary],
    [3, `.git!/${message}`, message],
    [4, "d.txt", lost],
  ]);
});

test("a key that a pack holds only as a change to another key is found, in a bundle too", async () => {
  const { folder, git, commit } = makeRepository();
  const before = noise(1000).toString("hex");
  commit({ "app.env": `${before}\nKEY=${keys[0]}\n` });
  commit({ "app.env": `${before}\nKEY=${keys[1]}\n` });
  git("bundle", "create", "all.bundle", "--all");
  git("bundle", "create", "last.bundle", "HEAD~1..HEAD");
  const byId = execFileSync("git", ["pack-objects", "--all", "--stdout", "-q"], { cwd: folder, input: "" });

  for (const pack of [readFileSync(`${folder}/all.bundle`), byId]) {
    const result = await scan(pack);
    expect([digestsIn(result).sort(), result.skipped]).toEqual([keys.slice(0, 2).map(digestOf).sort(), []]);
  }
  const thin = await scan(readFileSync(`${folder}/last.bundle`));
  expect(thin.skipped).toMatchObject([{ reason: expect.stringContaining("not in it") }]);
});

test("the index is scanned, with export-ignore files, and not the files on disk", async () => {
  const { folder, git } = makeRepository();
  writeFiles(folder, {
    ".gitattributes": "*.env export-ignore",
    "é dir/a.env": `\n${keys[0]}`,
    "big.bin": join(noise(400_000), keys[1]),
    "b.txt": "clean",
  });
  git("add", "--all");
  writeFiles(folder, { "é dir/a.env": "mended on disk only", "b.txt": keys[2] });
  expect(summary(await collect(scanStaged, folder), folder)).toEqual([
    [0, "é dir/a.env", undefined],
    [1, "big.bin", undefined],
  ]);
  expect(await collect(scanStaged, `${folder}/b.txt`)).toMatchObject({ findings: [], skipped: [], files: 1 });
});

test("a shallow clone, and a file in Git LFS that is not here, are listed", async () => {
  const { folder, git, commit } = committedAndRemoved();
  commit({
    "data.bin": `version https://git-lfs.github.com/spec/v1\noid sha256:${"ab".repeat(32)}\nsize 40\n`,
  });
  const clone = tempFolder();
  git("clone", "--depth=1", `file://${folder}`, clone);
  expect((await collect(scanHistory, clone)).skipped.map(({ reason }) => reason)).toEqual([
    expect.stringContaining("Git LFS"),
    expect.stringContaining("shallow"),
  ]);
  writeFiles(clone, { [`.git/lfs/objects/ab/ab/${"ab".repeat(32)}`]: keys[1] });
  expect(summary(await collect(scanStaged, clone), clone)).toEqual([[1, "data.bin", undefined]]);
});

test("a damaged object makes the scan partial, and a folder's other objects are still read", async () => {
  const { folder, git } = committedAndRemoved();
  const id = git("rev-parse", "HEAD:config/app.env");
  const file = `${folder}/.git/objects/${id.slice(0, 2)}/${id.slice(2)}`;
  chmodSync(file, 0o644);
  writeFileSync(file, readFileSync(file).subarray(0, 12));
  expect((await collect(scanHistory, folder)).skipped).not.toEqual([]);
  const walked = await collect(scanPaths, [folder]);
  expect([digestsIn(walked).includes(digestOf(key)), walked.skipped.length > 0]).toEqual([true, true]);
});

test("a repository's own settings run no program", async () => {
  const { folder, git } = committedAndRemoved();
  for (const name of ["core.fsmonitor", "diff.external", "core.pager"])
    git("config", name, `touch ${folder}/ran #`);
  for (const result of [await collect(scanPaths, [folder]), await collect(scanHistory, folder)])
    expect(result.findings).toHaveLength(1);
  await collect(scanStaged, folder);
  expect(existsSync(`${folder}/ran`)).toBe(false);
});
