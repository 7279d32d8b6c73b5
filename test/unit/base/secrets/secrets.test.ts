import { expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { mintToken, newKeyId } from "@/lib/features/keys/token";
import { createLogger } from "@/lib/base/log/logger";
import { hasBearerToken } from "@/lib/base/secrets/digest";
import { seal, unseal, UnsealError } from "@/lib/base/secrets/seal";

test("a log line holds no key, whether in a header, a query, a message or an error", () => {
  const token = mintToken("live", newKeyId());
  const lines = [];
  const log = createLogger({ write: (line) => lines.push(line) }, "info");
  log.info(
    { req: { headers: { authorization: "Basic hidden-password", "x-other": `Bearer ${token}` } } },
    `saw ${token}`,
  );
  log.info({
    url: `/v1/scrape?api_key=${token}&next=${token.replaceAll("_", "%5F")}&api_key=hidden-password`,
  });
  log.error({
    err: new Error(`bad ${token}`, { cause: new Error("postgres://app:hidden-password@db/app") }),
  });

  expect(lines.map((line) => JSON.parse(line).level)).toEqual(["info", "info", "error"]);
  expect(lines.join()).toContain(token.slice(0, 14));
  expect(lines.join()).not.toContain(token.slice(14, 20));
  expect(lines.join()).not.toContain("hidden-password");
});

test("a sealed value opens only for its purpose, and after a change of secret only with the old one listed", () => {
  applySettings({ AUTH_SECRET: "first" });
  const sealed = seal("héllo", "webhook");
  expect(unseal(sealed, "webhook")).toBe("héllo");
  expect(seal("héllo", "webhook")).not.toBe(sealed);
  expect(() => unseal(sealed, "slack")).toThrow(UnsealError);
  expect(() => unseal(sealed.slice(0, -3), "webhook")).toThrow(UnsealError);

  applySettings({ AUTH_SECRET: "second" });
  expect(() => unseal(sealed, "webhook")).toThrow(/AUTH_SECRET_PREVIOUS/);
  applySettings({ AUTH_SECRET_PREVIOUS: "older, first" });
  expect(unseal(sealed, "webhook")).toBe("héllo");
});

test("a bearer token matches only when it is whole, and never when none is set", () => {
  expect(hasBearerToken("bearer  sécret ", "sécret")).toBe(true);
  for (const header of ["Bearer sécre", "Bearer sécrets", "Bearer sécreT", "Bearer ", "sécret", undefined]) {
    expect(hasBearerToken(header, "sécret")).toBe(false);
  }
  expect(hasBearerToken("Bearer undefined", undefined)).toBe(false);
});
