import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { execFileSync } from "node:child_process";
import { applySettings } from "@/lib/base/config/define-settings";
import { packagePath } from "@/lib/base/config/package-files";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { makeTempFolder } from "@/test/support/postgres";
import { runCommand, startServer } from "@/test/support/server-process";

/** What the default export of a `test/e2e/**\/*.service.ts` file resolves to. It runs before the server starts. */
export interface Service {
  /** Given to the server, and to specs in `process.env`. */
  settings: Record<string, string>;
  stop?(): unknown;
}

async function startServices(): Promise<Service[]> {
  const files = readdirSync(packagePath("test/e2e"), { recursive: true, encoding: "utf8" });
  const modules = files
    .filter((file) => file.endsWith(".service.ts"))
    .map((file) => packagePath("test/e2e", file));
  return Promise.all(modules.map(async (file) => (await import(pathToFileURL(file).href)).default()));
}

export default async function setup() {
  execFileSync(process.execPath, [packagePath("scripts/build.mjs")], { stdio: "inherit" });
  const folder = makeTempFolder();
  const services = await startServices();
  applySettings({
    DATA_DIR: folder,
    DATABASE_URL: undefined,
    AUTH_SECRET: randomLettersAndDigits(43),
    EGRESS_ALLOW: "127.0.0.1/32",
    ...Object.fromEntries(
      ["SERVICE_TOKEN", "CRON_SECRET", "METRICS_TOKEN"].map((name) => [name, randomLettersAndDigits(32)]),
    ),
    ...Object.assign({}, ...services.map((service) => service.settings)),
  });
  const server = await startServer({ role: "all" });
  // Specs inherit these, so they can call operations on the server's database.
  applySettings({ APP_URL: server.url, DATABASE_URL: (await runCommand(["database-url"])).stdout.trim() });

  return async () => {
    await server.stop();
    await Promise.all(services.map((service) => service.stop?.()));
    mkdirSync(packagePath("test-results"), { recursive: true });
    writeFileSync(packagePath("test-results/server.log"), server.output());
    rmSync(folder, { recursive: true });
  };
}
