import { defineConfig } from "vitest/config";
import base from "../../vitest.config.ts";

// Apart from `npm test`, which needs nothing but Node.js.
export default defineConfig({
  resolve: base.resolve,
  test: {
    ...base.test,
    projects: undefined,
    include: ["test/clients/*.test.ts"],
    maxConcurrency: 4,
    globalSetup: "test/support/global-setup.ts",
    setupFiles: "test/support/database-per-file.ts",
  },
});
