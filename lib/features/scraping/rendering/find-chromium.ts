import { LRUCache } from "lru-cache";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { AppError } from "@/lib/base/errors/app-error";
import { locateChromium } from "./locate-chromium";

const searches = new LRUCache<string, { path: string | undefined }>({ max: 1, ttl: 60_000 });

export function findChromium(): string | undefined {
  const configured = scrapingSettings().CHROMIUM_PATH;
  const search = `${configured} ${process.env.PATH}`;
  if (!searches.has(search)) searches.set(search, { path: locateChromium(configured) });
  return searches.get(search)?.path;
}

export function requireChromium(): string {
  const path = findChromium();
  if (!path)
    throw new AppError(
      "not_configured",
      "Rendering is not available on this service, because it has no browser.",
    );
  return path;
}
