import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import { scanLocalPackage } from "@/lib/features/leaks/scanning/scan-local-package";

const MANIFEST = { name: "@example/price-alerts", version: "1.4.2", main: "index.js" };

/** Packs a package whose author forgot to leave out `.env`, and hands it to the real finder. It stays in memory. */
export async function scanLeakyPackage(secret: string, publishedAt: string): Promise<void> {
  const archive = pack();
  archive.entry({ name: "package/package.json" }, JSON.stringify(MANIFEST, null, 2));
  archive.entry({ name: "package/index.js" }, "export const apiKey = process.env.HYPEDATA_API_KEY;\n");
  archive.entry({ name: "package/.env" }, `CURRENCY=EUR\nCHECK_EVERY=10m\nHYPEDATA_API_KEY=${secret}\n`);
  archive.finalize();
  await scanLocalPackage(gzipSync(await buffer(archive)), {
    title: `${MANIFEST.name} ${MANIFEST.version}`,
    path: `price-alerts-${MANIFEST.version}.tgz`,
    publishedAt,
  });
}
