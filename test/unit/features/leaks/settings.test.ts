import { expect, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { leakSettings, SOURCE_NAMES } from "@/lib/base/config/leaks";

function settingsWith(values) {
  const before = Object.fromEntries(Object.keys(values).map((name) => [name, process.env[name]]));
  applySettings(values);
  onTestFinished(() => applySettings(before));
  return leakSettings();
}

test("by default nothing is searched and no partner is asked for its keys", () => {
  const settings = settingsWith({ LEAK_SOURCES: undefined, GITHUB_API_URL: undefined });
  expect(settings).toMatchObject({ LEAK_SOURCES: [], npm: null, GITHUB_PUBLIC_KEYS_URL: undefined });
});

test("GitHub's key list follows its API address", () => {
  const { GITHUB_PUBLIC_KEYS_URL } = settingsWith({ GITHUB_API_URL: "http://127.0.0.1:9000/" });
  expect(GITHUB_PUBLIC_KEYS_URL).toBe("http://127.0.0.1:9000/meta/public_keys/secret_scanning");
});

test.each([
  [" PyPI, gists;pypi ", ["gists", "pypi"]],
  ["ALL", SOURCE_NAMES.filter((name) => name !== "pastegg")],
  ["pastegg", ["pastegg"]],
  ["none", []],
])("LEAK_SOURCES=%j", (LEAK_SOURCES, names) => {
  const npm = { NPM_REGISTRY_URL: "http://127.0.0.1:9000", NPM_REPLICATE_URL: "http://127.0.0.1:9000" };
  expect(settingsWith({ LEAK_SOURCES, ...npm }).LEAK_SOURCES).toEqual(names);
});

test.each([
  [{ LEAK_SOURCES: "pypi,bitbucket" }, /^LEAK_SOURCES.*Use one of: github/],
  [{ LEAK_CANARY_TOKEN: "canary" }, /^LEAK_CANARY_TOKEN/],
  [
    { LEAK_SOURCES: "npm", npm_config_registry: "https://me:secret@registry.example.org/" },
    /^NPM_REPLICATE_URL: .* at registry\.example\.org$/,
  ],
])("%j is refused by name", (values, message) => {
  expect(() => settingsWith(values)).toThrow(message);
});

test("`all` takes in paste.gg once its address is set", () => {
  const url = "http://127.0.0.1:9000";
  const settings = { LEAK_SOURCES: "all", NPM_REGISTRY_URL: url, NPM_REPLICATE_URL: url, PASTEGG_URL: url };
  expect(settingsWith(settings).LEAK_SOURCES).toEqual(SOURCE_NAMES);
});

test("npm's feed and website follow from the npm client's registry", () => {
  expect(
    settingsWith({ LEAK_SOURCES: "npm", npm_config_registry: "https://registry.npmexample.org/" }).npm,
  ).toEqual({
    registry: "https://registry.npmexample.org",
    feed: "https://replicate.npmexample.com",
    website: "https://www.npmexample.com",
  });
});
