import type { Browser } from "playwright-core";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { FairSlots } from "../limits/fair-slots";
import type { Caller } from "../caller";
import { requireChromium } from "./find-chromium";

const CLOSE_WHEN_IDLE_MS = 60_000;
const INHERITED_VARIABLES =
  /^(PATH|HOME|LANG|TZ|TMPDIR|TEMP|SYSTEMROOT|LD_LIBRARY_PATH|(XDG|FONTCONFIG)_\w+)$/i;

const ARGUMENTS = [
  // The guarding proxy carries only TCP, so everything that would use UDP or its own DNS is turned off.
  "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
  "--webrtc-ip-handling-policy=disable_non_proxied_udp",
  "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-gpu",
  "--js-flags=--max-old-space-size=512",
];

let running: Promise<Browser> | undefined;
let idleTimer: NodeJS.Timeout | undefined;

const slots = new FairSlots(
  () => scrapingSettings().RENDER_CONCURRENCY,
  () => {
    idleTimer = setTimeout(() => void closeBrowser(), CLOSE_WHEN_IDLE_MS).unref();
  },
);

export async function launchChromium(): Promise<Browser> {
  const { chromium } = await import("playwright-core");
  return chromium.launch({
    executablePath: requireChromium(),
    chromiumSandbox: scrapingSettings().CHROMIUM_SANDBOX,
    args: ARGUMENTS,
    // It runs strangers' code, so it is not handed the service's secrets.
    env: Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED_VARIABLES.test(name))),
    timeout: 60_000,
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  });
}

function sharedBrowser(): Promise<Browser> {
  if (running) return running;
  const started = launchChromium();
  const forget = (): void => {
    if (running === started) running = undefined;
  };
  started.then((browser) => browser.once("disconnected", forget), forget);
  running = started;
  return started;
}

/** Waits for one of `RENDER_CONCURRENCY` turns in this process's browser, which starts on demand and after a crash. */
export function withBrowser<Result>(
  caller: Caller,
  work: (browser: Browser) => Promise<Result>,
): Promise<Result> {
  return slots.run(caller.workspaceId, caller.signal, async () => {
    clearTimeout(idleTimer);
    return work(await sharedBrowser());
  });
}

export async function closeBrowser(): Promise<void> {
  const closing = running;
  running = undefined;
  clearTimeout(idleTimer);
  await closing?.then((browser) => browser.close()).catch(() => undefined);
}
