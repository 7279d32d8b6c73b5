import { defineConfig } from "@playwright/test";
import { locateChromium } from "./lib/features/scraping/rendering/locate-chromium";
import { CHROMIUM_FLAGS } from "./scripts/find-chromium.mjs";

const READERS = "{demo,sweep}/*.spec.ts";

export default defineConfig({
  testDir: "test/e2e",
  testMatch: "**/*.spec.ts",
  globalSetup: "./test/e2e/support/global-setup.ts",
  // The journeys share one server's fakes and rate limits, so they take turns. The others change neither.
  projects: [
    { name: "journeys", testIgnore: READERS, workers: 1 },
    { name: "pages", testMatch: READERS, workers: 1 },
  ],
  workers: 2,
  forbidOnly: true,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
    launchOptions: { executablePath: locateChromium(process.env.CHROMIUM_PATH), args: CHROMIUM_FLAGS },
  },
});
