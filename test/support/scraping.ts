import { afterAll, beforeAll, beforeEach } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { startTargetSite, type TargetSite } from "../fakes/target-site";
import { useApi } from "./api";
import { balanceOf, makeWorkspace } from "./fixtures";

const CREDITS = 1000;
const SETTINGS =
  /^(PROXY_|PARSER_|SCRAPE_|BLOCKED_DOMAINS|SEARXNG_URL|RENDER_CONCURRENCY|EXTRACT_TIMEOUT_MS)/;

/**
 * The API, a site that may be scraped and one that must never be reached. Each test gets a new workspace and default
 * settings.
 */
export function useScraping({ allowedHost = "127.0.0.1", forbiddenHost = "127.0.0.2" } = {}) {
  const api = useApi();
  const scraping = {
    api,
    site: undefined as TargetSite,
    forbidden: undefined as TargetSite,
    workspace: undefined as Awaited<ReturnType<typeof makeWorkspace>>,
    scrape: (body, key?: string) => api.post("/v1/scrape", key ?? scraping.workspace.adminKey, body),
    spent: async () => CREDITS - (await balanceOf(scraping.workspace)),
  };
  beforeAll(async () => {
    scraping.site = await startTargetSite(allowedHost);
    scraping.forbidden = await startTargetSite(forbiddenHost);
  });
  beforeEach(async () => {
    const changed = Object.keys(process.env).filter((name) => SETTINGS.test(name));
    applySettings({
      ...Object.fromEntries(changed.map((name) => [name, undefined])),
      EGRESS_ALLOW: allowedHost,
    });
    scraping.workspace = await makeWorkspace({ credits: CREDITS });
  });
  afterAll(() => Promise.all([scraping.site.close(), scraping.forbidden.close()]));
  return scraping;
}
