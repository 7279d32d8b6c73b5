import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const SOURCE = ["*.ts", "{app,components,lib,sdk/src}/**/*.{ts,tsx}"];
const EDGES = ["api", "cli", "dashboard", "jobs", "server"];
const BASE = ["access", "config", "csv", "db", "errors", "input", "log", "network", "secrets"];
const INTERFACE = { regex: "^@/(app|components)/", message: "lib does not import the interface." };
const TESTS = { regex: "^@/test/", message: "The product does not import its tests." };

/** Imports point one way: the interface and the edges, to features, to the base. */
function forbidImports(files, ...patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns: [TESTS, ...patterns] }] } };
}

export default defineConfig(
  globalIgnores(["**/dist", ".next", ".data*", "lib/base/db/generated", "next-env.d.ts", "test-results"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: SOURCE,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/await-thenable": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-non-null-assertion": "error",
    },
  },
  {
    files: ["{app,components}/**/*.{ts,tsx}"],
    plugins: { "react-hooks": reactHooks },
    rules: { "react-hooks/rules-of-hooks": "error", "react-hooks/exhaustive-deps": "error" },
  },
  forbidImports(["app/**"]),
  forbidImports(["components/**"], { regex: "^@/app/", message: "Shared components do not import routes." }),
  forbidImports(["lib/**"], INTERFACE, {
    regex: `^(@/lib/|(\\.\\./)+)(${EDGES.join("|")})/`,
    message: "A feature does not import an edge.",
  }),
  forbidImports(
    EDGES.map((edge) => `lib/${edge}/**`),
    INTERFACE,
  ),
  forbidImports(
    BASE.map((base) => `lib/${base}/**`),
    INTERFACE,
    { regex: `^(@/lib/|\\.\\./)(?!(${BASE.join("|")})/)`, message: "The base imports no feature or edge." },
  ),
  forbidImports(["sdk/src/**"], { regex: "^@/", message: "The SDK stands alone." }),
);
