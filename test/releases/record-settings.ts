// Run by record.ts from inside a release's checkout. For each documented setting it finds a value that the release
// accepts, and notes what that value changes.
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { settingsReader } from "./read-settings";

const VALUES = [
  ...[
    "10.0.0.0/8",
    "https://example.com",
    "smtp://example.com",
    "postgres://example.com/db",
    "http://example.com",
  ],
  ...[
    "3",
    "700",
    "false",
    "true",
    "debug",
    "github",
    "remote",
    "rk_example",
    "Example <mail@example.com>",
    "example.com",
  ],
];
/** These are read only together with others. */
const COMPANIONS = {
  AUTH_GITHUB: { AUTH_GITHUB_ID: "id", AUTH_GITHUB_SECRET: "secret" },
  AUTH_GOOGLE: { AUTH_GOOGLE_ID: "id", AUTH_GOOGLE_SECRET: "secret" },
};

const read = await settingsReader(process.cwd());
const defaults = read({});

function exampleOf(name: string) {
  const companions = Object.entries(COMPANIONS).find(([prefix]) => name.startsWith(prefix))?.[1];
  for (const value of VALUES) {
    const variables = { ...companions, [name]: value };
    try {
      const changes = Object.entries(read(variables)).filter(
        ([field, now]) => !isDeepStrictEqual(now, defaults[field]),
      );
      if (changes.length > 0) return { variables, effect: Object.fromEntries(changes) };
    } catch (error) {
      if (error.name !== "ConfigError") throw error;
    }
  }
  return null;
}

const documented = readFileSync("docs/operating/configuration.md", "utf8").match(
  /(?<=^\|.*`)[A-Z][A-Z_]+(?=`)/gm,
);
const examples = Object.fromEntries([...new Set(documented)].map((name) => [name, exampleOf(name)]));
// This default depends on whether the user is root.
const { CHROMIUM_SANDBOX, ...fixedDefaults } = defaults;
process.send({ defaults: fixedDefaults, examples }, () => process.exit(0));
