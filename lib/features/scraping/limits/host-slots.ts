import { scrapingSettings } from "@/lib/base/config/scraping";
import type { Caller } from "../caller";
import { FairSlots } from "./fair-slots";

const MAX_REQUESTS_IN_FLIGHT = 2000;

const everyHost = new FairSlots(() => MAX_REQUESTS_IN_FLIGHT);
const byHost = new Map<string, FairSlots>();

/** Runs `work` once both this process and the target host have room for another request. */
export function withHostSlot<Result>(url: URL, caller: Caller, work: () => Promise<Result>): Promise<Result> {
  const { workspaceId, signal } = caller;
  const { host } = url;
  signal.throwIfAborted();
  let slots = byHost.get(host);
  if (!slots) {
    slots = new FairSlots(
      () => scrapingSettings().SCRAPE_HOST_CONCURRENCY,
      () => byHost.delete(host),
    );
    byHost.set(host, slots);
  }
  return slots.run(workspaceId, signal, () => everyHost.run(workspaceId, signal, work));
}
