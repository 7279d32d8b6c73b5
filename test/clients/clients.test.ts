import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, test } from "vitest";
import { SNIPPETS } from "@/components/api/snippets/languages";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { startServer } from "@/test/support/server-process";
import { go } from "./languages/go";
import { node } from "./languages/node";
import { php } from "./languages/php";
import { python, pythonAsync } from "./languages/python";
import { ruby } from "./languages/ruby";
import { rust } from "./languages/rust";
import { playScenario } from "./play-scenario";
import { SCENARIOS } from "./scenarios";
import { SNIPPET_CALLS } from "./snippet-calls";
import { readmeProgram, run } from "./tools";

const BUILD_MS = 15 * 60_000;

let api, worker;
beforeAll(async () => {
  const settings = { EGRESS_ALLOW: "127.0.0.1/32", LOG_LEVEL: "error" };
  api = await startServer({ role: "api", settings });
  worker = await startServer({ role: "worker", settings });
});
afterAll(() => Promise.all([api?.stop(), worker?.stop()]));

describe.each([node, python, pythonAsync, go, ruby, php, rust])("$name", (language) => {
  // Each client is packaged, and everything below uses that package from a folder outside the checkout.
  let folder, installed;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "hypedata-client-"));
    installed = await language.install(folder);
  }, BUILD_MS);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  for (const [name, check] of Object.entries(language.checks ?? {})) {
    test(`${name} finds nothing`, { timeout: BUILD_MS }, ({ expect }) =>
      expect(check(folder)).resolves.toBeTypeOf("string"),
    );
  }

  async function runProgram(name, code, mode = "test") {
    const { secret } = await makeKey(await makeWorkspace(), { mode });
    const { program, args, cwd, env } = await installed.prepare(name, code);
    return run(program, args, { cwd, env: { ...env, HYPEDATA_URL: api.url, HYPEDATA_API_KEY: secret } });
  }

  if (language.readmePrints) {
    test("the README's examples run", async ({ expect }) => {
      expect(await runProgram("readme", readmeProgram(language.name.toLowerCase()))).toMatch(
        language.readmePrints,
      );
    });
    test.for(SNIPPET_CALLS)(
      "the dashboard's snippet for $call.path runs",
      async ({ call, prints, mode }, { expect }) => {
        expect(await runProgram("snippet", SNIPPETS[language.name](call, api.url), mode)).toMatch(prints);
      },
    );
  }

  const scenarios = SCENARIOS.filter(({ notIn }) => !notIn?.includes(language.name));
  test.concurrent.for(scenarios)("$name", (scenario, context) =>
    playScenario(scenario, installed.driver, api.url, context),
  );
});
