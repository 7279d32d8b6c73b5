import { spawn } from "node:child_process";

const OPENERS: Partial<Record<NodeJS.Platform, [string, ...string[]]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

/** Only for someone at this machine's own terminal and desktop. The link is printed too, so a failure is silent. */
export function openBrowser(url: string, env: NodeJS.ProcessEnv): void {
  const hasDesktop = process.platform in OPENERS || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
  if (!process.stdout.isTTY || !hasDesktop || env.SSH_CONNECTION || env.CI) return;
  const [program, ...args] = OPENERS[process.platform] ?? ["xdg-open"];
  spawn(program, [...args, url], { env, detached: true, stdio: "ignore" })
    .on("error", () => undefined)
    .unref();
}
