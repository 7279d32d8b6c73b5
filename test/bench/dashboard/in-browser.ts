// Opens each page in Chromium with an empty cache: how much script it downloads, and how soon it responds to input.
import { chromium } from "@playwright/test";
import { locateChromium } from "@/lib/features/scraping/rendering/locate-chromium";
import { CHROMIUM_FLAGS } from "@/scripts/find-chromium.mjs";
import { judge } from "../bench-server";

/** Text that survives minification in each large library. */
const LIBRARIES = {
  recharts: "recharts-wrapper",
  luxon: "Zone is an abstract class",
  zod: "ZodError",
  markdown: "remarkPlugins",
};

/** Each page, and the large libraries it needs. The key forms use Luxon to read an expiry in the user's time zone. */
function pagesOf(keyId) {
  return {
    Overview: ["/", ["recharts"]],
    Keys: ["/keys", ["luxon"]],
    "A key": [`/keys/${keyId}`, ["recharts", "luxon"]],
    Usage: ["/usage", ["recharts"]],
    Requests: ["/requests", []],
    Leaks: ["/leaks", []],
    Billing: ["/billing", []],
    Projects: ["/settings/projects", []],
    Playground: ["/playground", []],
  };
}

/** Runs in the page. It counts as usable once it handles Ctrl+K, the shortcut for search. */
const RECORD_TIMES = `
  window.times = {};
  const isHandled = () => !dispatchEvent(new KeyboardEvent("keydown", { key: "k", ctrlKey: true, cancelable: true }));
  setInterval(() => {
    if (!times.usable && isHandled()) times.usable = performance.now();
    if (document.querySelector(".recharts-wrapper")) times.chart ??= performance.now();
  }, 10);`;

async function load(browser, { url, token, timeZone }, path, hasChart) {
  const context = await browser.newContext({ timezoneId: timeZone, viewport: { width: 1440, height: 900 } });
  try {
    await context.addCookies([
      { name: "hd_session", value: token, url },
      { name: "hd_tz", value: timeZone, url },
    ]);
    await context.addInitScript(RECORD_TIMES);
    const page = await context.newPage();
    const scripts = [];
    page.on(
      "response",
      (response) => response.request().resourceType() === "script" && scripts.push(response),
    );
    await page.goto(url + path, { waitUntil: "networkidle" });
    await page.waitForFunction(hasChart ? "times.usable && times.chart" : "times.usable");
    const sizes = await Promise.all(scripts.map((script) => script.request().sizes()));
    const code = (await Promise.all(scripts.map((script) => script.text()))).join("\n");
    return {
      ...(await page.evaluate<{ usable: number; chart?: number }>("times")),
      bytes: sizes.reduce((sum, { responseBodySize }) => sum + responseBodySize, 0),
      libraries: Object.keys(LIBRARIES).filter((name) => code.includes(LIBRARIES[name])),
    };
  } finally {
    await context.close();
  }
}

function median(numbers) {
  return Math.round(numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)]);
}

export async function measureInBrowser({ keyId, loads, ...site }) {
  const executablePath = locateChromium(process.env.CHROMIUM_PATH);
  const browser = await chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
  const figures = {};
  let unexpected = 0;
  try {
    for (const [name, [path, needed]] of Object.entries(pagesOf(keyId))) {
      const hasChart = needed.includes("recharts");
      const runs = [];
      for (let round = 0; round < loads; round++) runs.push(await load(browser, site, path, hasChart));
      const { libraries } = runs[0];
      // A needed library that is not found means that its text in LIBRARIES is out of date.
      unexpected += Object.keys(LIBRARIES).filter(
        (one) => libraries.includes(one) !== needed.includes(one),
      ).length;
      figures[name] = {
        script_kB: median(runs.map(({ bytes }) => bytes / 1000)),
        usable_ms: median(runs.map(({ usable }) => usable)),
        ...(hasChart && { chart_ms: median(runs.map(({ chart }) => chart)) }),
        libraries: libraries.join(", "),
      };
    }
  } finally {
    await browser.close();
  }
  console.log(
    `In Chromium with an empty cache, the median of ${loads} loads. Script sizes are as sent, compressed.`,
  );
  console.table(figures);
  judge("Large libraries that differ from what their page needs", unexpected, { atMost: 0 });
}
