import type { Page } from "@playwright/test";

/** Does to the page what a browser's translator does: each text node, now and later, is swapped for <font> elements. */
export async function translate(page: Page) {
  await page.evaluate(() => {
    const LEFT_ALONE = "font, script, style, textarea, option, svg, [translate=no]";
    const swap = () => {
      const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
      const nodes = [];
      while (walker.nextNode()) nodes.push(walker.currentNode);
      for (const node of nodes.filter(
        ({ data, parentElement }) => data.trim() && !parentElement.closest(LEFT_ALONE),
      )) {
        const outer = document.createElement("font");
        outer.appendChild(document.createElement("font")).textContent = node.data;
        node.before(outer);
        node.remove();
      }
    };
    swap();
    new MutationObserver(() => setTimeout(swap)).observe(document.body, { childList: true, subtree: true });
  });
  await page.locator("font").first().waitFor({ state: "attached" });
}
