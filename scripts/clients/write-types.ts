// Rewrites the clients' option and reply types from the OpenAPI document.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { ALL_ROUTES } from "@/lib/edges/api/all-routes";
import { buildDocument } from "@/lib/edges/api/openapi/build-document";
import { clientTypeFiles } from "./type-files.mjs";

for (const [path, text] of Object.entries<string>(clientTypeFiles(buildDocument(ALL_ROUTES, "")))) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  console.log(`Wrote ${path}`);
}
