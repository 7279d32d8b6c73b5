import { once } from "node:events";
import { freePort } from "@/lib/base/network/free-port";
import { spawnCommand } from "./server-process";

/** The real `hypedata demo` on a free port, with its data in `${dataDir}-demo`. */
export async function startDemo(dataDir: string, settings = {}, cwd?: string) {
  const given = { DATA_DIR: dataDir, PORT: String(await freePort()), ...settings };
  const { child, output } = spawnCommand(["demo", "--json"], given, cwd);
  const closed = once(child, "close");
  await Promise.race([once(child.stdout, "data"), closed]);
  if (!output.stdout.includes("sign_in_url")) throw new Error(`The demo did not start:\n${output.stderr}`);
  const welcome: {
    url: string;
    sign_in_url: string;
    data_dir: string;
    test_key: string | null;
    back_office: { url: string; code: string };
  } = JSON.parse(output.stdout);
  return {
    ...welcome,
    /** Its log, and the mail that it printed. */
    log: () => output.stderr,
    async stop() {
      child.kill();
      await closed;
    },
  };
}
