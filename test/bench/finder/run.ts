import { createReadStream, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { createGunzip } from "node:zlib";
import { findKeys } from "@/lib/features/finder/find-keys";
import { tgz } from "@/test/support/finder/archives";
import { sampleKey } from "@/test/support/finder/samples";
import { CACHE, packCorpus } from "./corpus";
import { manyFiles, oneFile, peakMemory } from "./memory";
import { lintTarball, loadSecretlint, SECRETLINT_VERSION } from "./secretlint";

const MB = 1_000_000;
const TARGET = { share: 0.65, peakBytes: 250 * MB };
/** The baseline gets buffers as large as the finder's; with Node's defaults it would be slower. */
const CHUNK_BYTES = 128 * 1024;

const { values: options } = parseArgs({
  options: {
    rounds: { type: "string", default: "5" },
    "archive-mb": { type: "string", default: "1000" },
    "no-peer": { type: "boolean", default: false },
  },
});

type Search = (tarball: string) => Promise<number>;
type Timing = { wall: number; cpu: number };

const planted = join(CACHE, "planted.tgz");
const tarballs = [...packCorpus(), planted];
writeFileSync(planted, await tgz({ "package/index.js": `const key = "${sampleKey()}";` }));

const open = (tarball: string) => createReadStream(tarball, { highWaterMark: CHUNK_BYTES });
const inflated = (tarball: string) => open(tarball).pipe(createGunzip({ chunkSize: CHUNK_BYTES }));

async function baseline(tarball: string): Promise<number> {
  let found = 0;
  for await (const chunk of inflated(tarball)) if (chunk.indexOf("hd_live_") >= 0) found++;
  return found;
}

async function finder(tarball: string): Promise<number> {
  const { findings, skipped } = await findKeys(open(tarball), { path: tarball });
  if (skipped.length > 0) throw new Error(`The scan was partial: ${JSON.stringify(skipped)}`);
  return findings.length;
}

async function time(search: Search): Promise<Timing> {
  const [started, used] = [performance.now(), process.cpuUsage()];
  let found = 0;
  for (const tarball of tarballs) found += await search(tarball);
  if (found !== 1) throw new Error(`One key was planted, and ${found} found.`);
  const { user, system } = process.cpuUsage(used);
  return { wall: (performance.now() - started) / 1e3, cpu: (user + system) / 1e6 };
}

function median(timings: Timing[]): Timing {
  const middle = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1];
  return { wall: middle(timings.map(({ wall }) => wall)), cpu: middle(timings.map(({ cpu }) => cpu)) };
}

let bytes = 0;
for (const tarball of tarballs) for await (const chunk of inflated(tarball)) bytes += chunk.length;
console.log(`${tarballs.length} tarballs, ${Math.round(bytes / MB)} MB inflated`);
console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0].model}; median of ${options.rounds} rounds`,
);

// The baseline is warm from counting the bytes.
await time(finder);
const rounds: Timing[][] = [];
for (let round = 0; round < Number(options.rounds); round++)
  rounds.push([await time(baseline), await time(finder)]);
const [plain, ours] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
const timings: Record<string, Timing> = { "gunzip + indexOf": plain, "finder, all decodings": ours };
if (!options["no-peer"]) {
  const lint = await loadSecretlint();
  timings[`secretlint ${SECRETLINT_VERSION} (one round)`] = await time((tarball) =>
    lintTarball(lint, tarball),
  );
}
console.table(
  Object.entries(timings).map(([tool, { wall, cpu }]) => ({
    tool,
    "MB/s": Math.round(bytes / MB / wall),
    "% of baseline": Math.round((100 * plain.wall) / wall),
    "MB per CPU second": Math.round(bytes / MB / cpu),
    "% by CPU": Math.round((100 * plain.cpu) / cpu),
  })),
);

const size = Number(options["archive-mb"]) * MB;
const peaks = {
  "many files": await peakMemory(manyFiles(tarballs, size)),
  "one file": await peakMemory(oneFile(size)),
};
for (const [shape, peak] of Object.entries(peaks)) {
  console.log(`Peak memory on a ${size / MB} MB archive of ${shape}: ${Math.round(peak / MB)} MB`);
}

const isMet = plain.wall / ours.wall >= TARGET.share && Math.max(...Object.values(peaks)) < TARGET.peakBytes;
console.log(
  `Target (${TARGET.share * 100}% of the baseline, under ${TARGET.peakBytes / MB} MB): ${isMet ? "met" : "missed"}`,
);
process.exitCode = isMet ? 0 : 1;
