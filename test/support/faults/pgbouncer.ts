import { spawn } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { postgresAccount } from "@/lib/base/db/embedded/programs";
import { freePort } from "@/lib/base/network/free-port";
import { makeTempFolder, query } from "../postgres";

/** PgBouncer in transaction mode, with fewer server connections than clients so that sessions really are shared. */
export async function startPgBouncer(databaseUrl) {
  const direct = new URL(databaseUrl);
  const folder = makeTempFolder();
  const port = await freePort();
  const files = {
    users: `"${direct.username}" "${direct.password}"\n`,
    "pgbouncer.ini": `[databases]\n* = host=127.0.0.1 port=${direct.port}\n[pgbouncer]
listen_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\npool_mode = transaction\ndefault_pool_size = 8
auth_type = plain\nauth_file = ${join(folder, "users")}\nserver_round_robin = 1\nserver_login_retry = 1\n`,
  };
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(folder, name), text);
    chmodSync(join(folder, name), 0o644);
  }
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn("pgbouncer", [join(folder, "pgbouncer.ini")], {
    ...postgresAccount(),
    env,
    cwd: "/",
    stdio: "ignore",
  });
  await new Promise((resolve, reject) => child.on("spawn", resolve).on("error", reject));
  await vi.waitFor(() => query(Object.assign(new URL(direct), { port }).href, "SELECT 1"), 20_000);
  return {
    port,
    stop() {
      child.kill("SIGKILL");
      rmSync(folder, { recursive: true });
    },
  };
}
