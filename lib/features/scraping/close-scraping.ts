import { closeExtraction } from "./extraction/extract-data";
import { closeDispatchers } from "./fetching/dispatchers";
import { closeBrowser } from "./rendering/shared-browser";

/** Releases this process's connections, threads and browser. Each starts again on its next use. */
export async function closeScraping(): Promise<void> {
  await Promise.all([closeDispatchers(), closeExtraction(), closeBrowser()]);
}
