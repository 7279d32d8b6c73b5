/** The browser that the server would use. Undefined leaves Playwright to use its own download. */
export async function findChromium() {
  // Imported late, because `npm test` may have yet to install it.
  const { tsImport } = await import("tsx/esm/api");
  const { locateChromium } = await tsImport(
    "../lib/features/scraping/rendering/locate-chromium.ts",
    import.meta.url,
  );
  return locateChromium(process.env.CHROMIUM_PATH);
}

/** They keep the browser on this machine. */
export const CHROMIUM_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--disable-gpu",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];
