import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { build } from "esbuild";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { listEndpoints } from "@/components/api/endpoints";
import { curlSnippet } from "@/components/api/snippets/curl";
import { nodeSnippet } from "@/components/api/snippets/node";
import { toSnippetCall } from "@/components/api/snippets/snippet-call";
import { useApi } from "@/test/support/api";
import { SERVICE_TOKEN } from "@/test/support/api-client";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { drainQueue } from "@/test/support/jobs";

const api = useApi();
const FILES = [
  "README.md",
  "sdk/README.md",
  ...readdirSync("docs", { recursive: true }).map((name) => `docs/${name}`),
].filter((file) => file.endsWith(".md") && existsSync(file));
const SHELLS = ["sh", "bash", "shell"];
const SCRIPTS = ["js", "ts"];

/** The only reasons for which a block is not run. */
const NOT_RUN = {
  "data, output or a drawing": ({ language, code }) =>
    ["", "text", "json", "console", "yaml", "sql", "csv", "mermaid", "nginx", "ini"].includes(language) &&
    !/\bcurl\b/.test(code),
  "installs, configures or operates a server, and calls no API": ({ language, code }) =>
    SHELLS.includes(language) && !/\bcurl\b/.test(code),
};

const WEBHOOK_SECRET = `whsec_${Buffer.from("a secret for the examples").toString("base64")}`;
const SIGNED_AT = new Date();

/** What a fragment's surroundings would give it, and what they would do with it. */
const SURROUNDINGS = [
  {
    around: "new Webhook(",
    before: `const rawBody = "{}", request = ${JSON.stringify({
      headers: {
        "webhook-id": "1",
        "webhook-timestamp": String(Math.floor(SIGNED_AT.getTime() / 1000)),
        "webhook-signature": new Webhook(WEBHOOK_SECRET).sign("1", SIGNED_AT, "{}"),
      },
    })};`,
  },
  {
    around: "function charge(",
    after: `const charged = await charge({ headers: { authorization: "Bearer " + process.env.HYPEDATA_API_KEY }, socket: { remoteAddress: "127.0.0.1" } }, 1);
      if (charged.status !== 200) throw new Error(JSON.stringify(charged));`,
  },
];

function blocksOf(file) {
  return [...readFileSync(file, "utf8").matchAll(/^ *```(\w*).*\n([^]*?)^ *```/gm)]
    .map(([, language, code]) => ({ file, language, code }))
    .filter((block) => !Object.values(NOT_RUN).some((applies) => applies(block)));
}

const blocks = FILES.flatMap(blocksOf);

async function run(command, args) {
  const { secret } = await makeKey(await makeWorkspace(), { mode: "test" });
  const env = {
    PATH: process.env.PATH,
    HYPEDATA_URL: api.url,
    HYPEDATA_API_KEY: secret,
    HYPEDATA_WEBHOOK_SECRET: WEBHOOK_SECRET,
    SERVICE_TOKEN,
  };
  let running = true;
  const result = promisify(execFile)(command, args, { env, timeout: 90_000 });
  result.then(
    () => (running = false),
    () => (running = false),
  );
  await expect.poll(() => drainQueue().then(() => running), { timeout: 100_000, interval: 200 }).toBe(false);
  return (await result).stdout;
}

/** Runs only commands that are plain calls of curl at the test's own server. */
function runShell(code) {
  const commands = code
    .replace(/\\\n/g, " ")
    .replace(/'[^']*'/g, "''")
    .split("\n");
  for (const command of commands.filter((line) => !/^\s*(#|$)/.test(line)))
    expect(command, "Keep a curl example in a block of its own, calling $HYPEDATA_URL").toMatch(
      /^(?!.*:\/\/)\s*curl\s.*\$HYPEDATA_URL\//,
    );
  // A test key has ten requests a second, and --retry waits out a 429.
  return run("sh", [
    "-ec",
    `curl() { command curl --silent --show-error --fail-with-body --retry 3 "$@"; }\n${code}`,
  ]);
}

async function runScript(code) {
  const { before = "", after = "" } = SURROUNDINGS.find(({ around }) => code.includes(around)) ?? {};
  const onlyOurServer = `const realFetch = fetch; globalThis.fetch = (url, init) => {
    if (!String(url).startsWith(process.env.HYPEDATA_URL + "/")) throw new Error("An example must call HYPEDATA_URL.");
    return realFetch(url, init);
  };`;
  const { outputFiles } = await build({
    stdin: {
      contents: [onlyOurServer, before, code, after].join("\n"),
      loader: "ts",
      resolveDir: process.cwd(),
    },
    alias: { "@hypedata/sdk": "./sdk/src/index.ts" },
    bundle: true,
    packages: "external",
    format: "esm",
    write: false,
  });
  return run(process.execPath, ["--input-type=module", "--eval", outputFiles[0].text]);
}

test("every example is run, or is left out by a stated rule", () => {
  expect(blocks.filter(({ language }) => ![...SHELLS, ...SCRIPTS].includes(language))).toEqual([]);
  expect(blocks.length).toBeGreaterThan(8);
});

test.each(blocks.filter(({ language }) => SHELLS.includes(language)))(
  "the docs' examples run: curl in $file",
  async ({ code }) => {
    await expect(runShell(code)).resolves.toBeTypeOf("string");
  },
);

// A page's scripts are one program, since a later one goes on from an earlier one.
const scripts = blocks.filter(({ language }) => SCRIPTS.includes(language));
test.each([...new Set(scripts.map(({ file }) => file))])(
  "the docs' examples run: scripts in %s",
  async (name) => {
    const program = scripts.filter(({ file }) => file === name).map(({ code }) => code);
    await expect(runScript(program.join("\n"))).resolves.toBeTypeOf("string");
  },
);

test.each([
  ["scrapeByQuery", { url: "https://example.com/?a=it's&b=$HOME" }, "a=it's&b=$HOME"],
  ["openStream", { urls: ["https://example.com/it's`x`"] }, "it's`x`"],
  ["getUsage", { format: "csv" }, "credits"],
  ["listProjects", {}, "key_count"],
])("the reference's snippets for %s run", async (operationId, fields, printed) => {
  const endpoint = listEndpoints((await api.get("/v1/openapi.json")).body).find(
    (each) => each.operationId === operationId,
  );
  const call = toSnippetCall({ endpoint, id: "", fields: { ...endpoint.example, ...fields } });
  expect(await run("sh", ["-ec", curlSnippet(call, api.url)])).toContain(printed);
  expect(await runScript(nodeSnippet(call, api.url))).toContain(printed);
});
