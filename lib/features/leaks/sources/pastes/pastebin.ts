import { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import { anyRows, readableRows } from "../readable-rows";
import { ServiceClient } from "../service-client";
import type { LeakSource, Place } from "../source";
import { hasStatus, NotReady, SourceError, Unreadable } from "../source-errors";
import { newPastes, type PasteCursor } from "./new-pastes";

const LIST_SIZE = 250;
// Errors come as text with status 200. Each is matched whole, as a paste may quote one.
const REFUSED =
  /^(Forbidden: )?(YOUR|THIS) IP: [\da-f.:]+ DOES NOT HAVE ACCESS\.?( VISIT:? https:\/\/pastebin\.com\/\w{1,30}( TO [a-z ]{1,30}[!.]?)?)?$/i;
const NOT_READY = /^File is not ready for scraping yet\.?( Try again in \d+ minutes?\.?)?$/;
const DELETED = "Error, we cannot find this paste.";
const REFUSAL = "Pastebin refuses this server: its address must be allow-listed in a PRO account.";

const listedPaste = z.object({
  key: z.string(),
  date: z.coerce.number().min(0).max(1e11).optional().catch(undefined),
  title: z.coerce.string().nullish(),
  full_url: z.string().nullish(),
});
type ListedPaste = z.output<typeof listedPaste>;
type Target = Omit<ListedPaste, "title">;

function client(signal: AbortSignal): ServiceClient {
  const allowance = { name: "all", windows: [{ limit: 1, windowSeconds: 1 }] };
  return new ServiceClient({ name: "Pastebin", baseUrl: leakSettings().PASTEBIN_URL, allowance }, signal);
}

async function read(pastebin: ServiceClient, address: string): Promise<string> {
  const text = await pastebin.text(address).catch((error: unknown) => {
    throw hasStatus(error, 403) ? new SourceError(REFUSAL) : error;
  });
  const whole = text.trim();
  if (REFUSED.test(whole)) throw new SourceError(REFUSAL);
  if (NOT_READY.test(whole)) throw new NotReady("Pastebin does not have it ready yet.");
  if (whole === DELETED) throw new Unreadable("It was removed before it could be read.");
  return text;
}

async function newestPastes(signal: AbortSignal): Promise<unknown[]> {
  const pastebin = client(signal);
  return pastebin.parse(await read(pastebin, `/api_scraping.php?limit=${LIST_SIZE}`), anyRows);
}

function placeOf({ key, date, full_url }: Target): Place {
  const publishedAt = date ? new Date(date * 1000).toISOString() : null;
  return { title: `Paste ${key}`, url: full_url, publishedAt };
}

export const pastebinSource: LeakSource<PasteCursor, Target> = {
  name: "pastebin",
  everyMinute: true,

  async *poll(stored, context) {
    const listed = await readableRows(await newestPastes(context.signal), listedPaste, context);
    const { fresh, cursor } = newPastes(listed, stored, context);
    for (const paste of fresh) if (paste.title) await context.inspect(paste.title, placeOf(paste));
    const items = fresh.map(({ title, ...target }) => {
      return { key: target.key, label: target.key, target, publishedAt: placeOf(target).publishedAt };
    });
    yield { cursor, items };
  },

  async scan(paste, context) {
    const address = `/api_scrape_item.php?i=${encodeURIComponent(paste.key)}`;
    await context.inspect(await read(client(context.signal), address), placeOf(paste));
  },

  async check(signal) {
    await newestPastes(signal);
  },
};
