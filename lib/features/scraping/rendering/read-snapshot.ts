import type { Page } from "playwright-core";
import { MAX_PAGE_BYTES } from "../limits/page-size";

const READ_TRIES = 3;

// Open shadow roots are written as <template shadowrootmode="open">, which is how a server would send them.
const SERIALISE = `(() => {
  const top = document.documentElement;
  const trees = [document];
  for (const tree of trees)
    for (const element of tree.querySelectorAll("*")) if (element.shadowRoot) trees.push(element.shadowRoot);
  const shadowRoots = trees.slice(1);
  const markup = shadowRoots.length > 0 && top.getHTML
    ? top.cloneNode().outerHTML.replace(/<\\/[^<]*$/, (endTag) => top.getHTML({ shadowRoots }) + endTag)
    : (top?.outerHTML ?? "");
  const html = (document.doctype ? new XMLSerializer().serializeToString(document.doctype) : "") + markup;
  return { html: html.length > ${MAX_PAGE_BYTES} ? null : html, address: location.href };
})()`;

export interface Snapshot {
  /** Null when the page is too large. */
  html: string | null;
  /** Scripts can change this without loading anything. */
  address: string;
}

/** Measures the page where its scripts cannot tamper with the answer, so that a huge one is never sent over. */
async function serialise(page: Page): Promise<Snapshot> {
  const session = await page.context().newCDPSession(page);
  const { frameTree } = await session.send("Page.getFrameTree");
  const world = await session.send("Page.createIsolatedWorld", { frameId: frameTree.frame.id });
  const { result, exceptionDetails } = await session.send("Runtime.evaluate", {
    expression: SERIALISE,
    contextId: world.executionContextId,
    returnByValue: true,
  });
  // The one thing that throws is a page longer than a string can be.
  return exceptionDetails ? { html: null, address: "" } : (result.value as Snapshot);
}

export async function readSnapshot(page: Page): Promise<Snapshot> {
  for (let tries = 1; ; tries++) {
    try {
      return await serialise(page);
    } catch (error) {
      // The page navigated while it was being read.
      if (tries === READ_TRIES) throw error;
      await page.waitForLoadState("domcontentloaded");
    }
  }
}
