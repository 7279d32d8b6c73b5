// Scores extraction on a folder of saved pages with known answers. docs/performance.md gives the format and the method.
import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { readFields } from "@/lib/features/scraping/extraction/read-fields";
import { decodeText } from "@/lib/features/scraping/fetching/decode-text";
import { EXTRACT, scoreField, TARGETS } from "./scoring";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { misses: { type: "boolean" } },
});
const [folder] = positionals;
if (!folder || !existsSync(join(folder, "answers.json"))) {
  console.error("Usage: npm run score:extraction -- FOLDER [--misses]");
  console.error("FOLDER holds answers.json, and ID.html or ID.html.gz for each of its entries.");
  process.exit(2);
}

function readSavedPage(id: string) {
  const path = join(folder, `${id}.html`);
  const bytes = existsSync(path) ? readFileSync(path) : gunzipSync(readFileSync(`${path}.gz`));
  // A saved page is usually UTF-8, whatever its <meta> still says.
  return isUtf8(bytes) ? bytes.toString() : decodeText(bytes);
}

const answers = JSON.parse(readFileSync(join(folder, "answers.json"), "utf8"));
const pages = Object.keys(answers).map((id) => ({
  id,
  right: answers[id],
  got: readFields({ html: readSavedPage(id), url: answers[id].url, extract: EXTRACT }),
}));

const table = {};
for (const [field, target] of Object.entries(TARGETS)) {
  const { misses, ...score } = scoreField(field, pages);
  table[field] = { ...score, target };
  if (score.f1 < target) process.exitCode = 1;
  for (const { id, got, right } of values.misses ? misses : [])
    console.log(
      `${field} of ${id}: got ${JSON.stringify(got[field])}, wanted ${JSON.stringify(right[field] ?? null)}`,
    );
}
console.log(`${pages.length} pages`);
console.table(table);
