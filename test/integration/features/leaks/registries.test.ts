import { describe, expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { DAY_MS } from "@/lib/base/time/durations";
import { startFakeService } from "../../../fakes/leak-sources/fake-service";
import { startFakeNpm } from "../../../fakes/leak-sources/npm";
import { PASTEBIN_ERRORS, startFakePastebin } from "../../../fakes/leak-sources/pastebin";
import { startFakePastegg } from "../../../fakes/leak-sources/pastegg";
import { startFakePypi, xmlFault } from "../../../fakes/leak-sources/pypi";
import { startFakeRubygems } from "../../../fakes/leak-sources/rubygems";
import { tgz, zip } from "../../../support/finder/archives";
import { runJob } from "../../../support/jobs";
import {
  drainLeakTasks,
  endWaits,
  keyToLeak,
  lastRan,
  scanOnce,
  statusOf,
  unreadReasons,
  useSources,
} from "../../../support/leaks/scanning";

const tarball = (text) => tgz({ "package/index.js": text });

/** A source that has had its first run, and a key. */
async function started(source, start) {
  const { [source]: fake } = await useSources({ [source]: start });
  await scanOnce();
  return [fake, await keyToLeak()];
}

describe("npm", () => {
  test("starts from now", async () => {
    const { npm } = await useSources({ npm: startFakeNpm });
    npm.publish("earlier", "1.0.0", await tarball("nothing"));
    await scanOnce();
    await scanOnce();
    expect(npm.requestsTo(/earlier/)).toEqual([]);
  });

  test("one change with several versions, over holes in the sequence, scans each new version once", async () => {
    const [npm, key] = await started("npm", startFakeNpm);
    npm.publish("acme", "0.1.0", await tarball("old"), { at: new Date(Date.now() - 30 * DAY_MS) });
    npm.publish("acme", "1.0.0", await tarball(key.secret));
    npm.publish("acme", "1.0.1", await tarball("mended"));
    npm.unpublish("gone");
    await scanOnce();
    npm.publish("acme", "1.0.2", await tarball("newer"));
    await scanOnce();

    expect((await key.leak()).title).toBe("acme 1.0.0");
    const downloads = npm.requestsTo(/tgz$/).map(({ path }) => path.slice(-9, -4));
    expect(downloads.sort()).toEqual(["1.0.0", "1.0.1", "1.0.2"]);
    expect((await statusOf("npm")).status).toBe("ok");
  });

  test.each(["a stale _rev", "a 404"])(
    "a registry that lags its feed with %s is asked again",
    async (lag) => {
      const [npm, key] = await started("npm", startFakeNpm);
      if (lag === "a stale _rev") npm.publish("acme", "1.0.0", await tarball("clean"));
      await scanOnce();
      npm.state.lagging = true;
      npm.publish("acme", "1.0.1", await tarball(key.secret));
      await scanOnce();
      expect(await key.currentStatus()).toBe("active");
      expect(await unreadReasons("npm")).toEqual([expect.stringMatching(/^retrying/)]);

      npm.state.lagging = false;
      await drainLeakTasks({ fastForward: 1 });
      expect([await key.currentStatus(), (await statusOf("npm")).status]).toEqual(["revoked", "ok"]);
    },
  );

  test("a tarball on another host is not fetched, and the source is partial", async () => {
    const [npm] = await started("npm", startFakeNpm);
    const stranger = await startFakeService([]);
    npm.publish("named", "1.0.0", "", { origin: stranger.url });
    npm.publish("redirected", "1.0.0", "");
    npm.fail(/redirected.*tgz/, { status: 302, headers: { location: stranger.url } });
    await scanOnce();
    await stranger.close();
    expect(stranger.requests).toEqual([]);
    expect(await statusOf("npm")).toMatchObject({
      status: "partial",
      reason: expect.stringMatching(/^2 items.*host/),
    });
  });

  test("a renumbered feed is followed, as a gap; a stalled one is behind", async () => {
    const [npm, key] = await started("npm", startFakeNpm);
    await lastRan("npm", DAY_MS);
    await scanOnce();
    expect(await statusOf("npm")).toMatchObject({
      status: "behind",
      reason: expect.stringContaining("stalled"),
    });

    npm.renumber(5);
    await scanOnce();
    npm.publish("acme", "1.0.0", await tarball(key.secret));
    await scanOnce();
    expect([await key.currentStatus(), (await statusOf("npm")).status]).toEqual(["revoked", "partial"]);
  });

  test("a week's outage skips nothing", async () => {
    const [npm, key] = await started("npm", startFakeNpm);
    await lastRan("npm", 7 * DAY_MS);
    npm.publish("acme", "1.0.0", await tarball(key.secret), { at: new Date(Date.now() - 6 * DAY_MS) });
    await scanOnce();
    expect(await key.currentStatus()).toBe("revoked");
  });
});

describe("PyPI", () => {
  test("a late wheel is found through <nil/> rows, a 301 and a stale cache", async () => {
    const [pypi, key] = await started("pypi", startFakePypi);
    pypi.upload("Acme_Client", "1.0", "acme_client-1.0.tar.gz", await tarball("clean"));
    await scanOnce();
    pypi.state.cached = true;
    pypi.upload("Acme_Client", "1.0", "acme_client-1.0-py3-none-any.whl", zip({ "api.py": key.secret }));
    await scanOnce();
    expect(await key.currentStatus()).toBe("active");
    expect(await unreadReasons("pypi")).toEqual([expect.stringMatching(/^retrying/)]);

    pypi.state.cached = false;
    await scanOnce();
    expect(await key.currentStatus()).toBe("revoked");
    expect(pypi.requestsTo(/^\/packages/)).toHaveLength(2);
  });

  test.each([
    ["a fault", xmlFault(-32500, "RuntimeError: it broke"), "failing"],
    ["a throttling fault", xmlFault(-32500, "HTTPTooManyRequests: Limit may reset in 90 seconds."), "behind"],
    [
      "a throttling fault of a second",
      xmlFault(-32500, "HTTPTooManyRequests: Limit may reset in 1 seconds."),
      "ok",
    ],
    ["a page of HTML", { body: "<html><body>Maintenance</body></html>" }, "failing"],
    ["half a document", { body: "<methodResponse><params><param><value><array><data>" }, "failing"],
  ])("%s inside a 200 is not an empty journal", async (_, reply, status) => {
    const [pypi, key] = await started("pypi", startFakePypi);
    pypi.upload("acme", "1.0", "acme-1.0.tar.gz", await tarball(key.secret));
    pypi.fail(/^\/pypi$/, reply, 1);
    await scanOnce();
    expect((await statusOf("pypi")).status).toBe(status);

    await endWaits();
    await scanOnce();
    expect(await key.currentStatus()).toBe("revoked");
  });
});

describe("RubyGems", () => {
  test("a row in two windows is fetched once, and a yanked file is counted as unread", async () => {
    const [rubygems, key] = await started("rubygems", startFakeRubygems);
    await rubygems.push("yanked", "1.0.0", {}, { yanked: true });
    await rubygems.push("acme", "1.0.0", { "acme.rb": key.secret });
    await scanOnce();
    await scanOnce();
    expect(await key.currentStatus()).toBe("revoked");
    expect(rubygems.requestsTo(/\.gem$/)).toHaveLength(2);
    expect(await unreadReasons("rubygems")).toEqual(["given_up: It was yanked before it could be read."]);
  });

  test("an outage longer than the seven days of a window is read in pieces, every page", async () => {
    const [rubygems] = await started("rubygems", startFakeRubygems);
    await lastRan("rubygems", 8 * DAY_MS);
    const at = new Date(Date.now() - 7.5 * DAY_MS);
    for (let gem = 0; gem < 31; gem++) await rubygems.push(`gem-${gem}`, "1.0.0", {}, { at });
    expect((await runJob("leak-scan")).details).toMatchObject([{ outcome: "ok", queued: 31 }]);
  });
});

describe("Pastebin", () => {
  test("the refusal inside a 200 is a failure that keeps our address to itself", async () => {
    const [pastebin] = await started("pastebin", startFakePastebin);
    pastebin.fail(/api_scraping/, { body: PASTEBIN_ERRORS.refused });
    await endWaits();
    expect((await runJob("paste-scan")).failed).toBe(true);
    const { status, reason } = await statusOf("pastebin");
    expect([status, reason.includes("allow-listed"), reason.includes("203.0")]).toEqual([
      "failing",
      true,
      false,
    ]);
  });

  test("a paste that is not ready is tried again, and one that quotes an error is still scanned", async () => {
    const [pastebin, key] = await started("pastebin", startFakePastebin);
    pastebin.paste(`${PASTEBIN_ERRORS.notReady}\n${PASTEBIN_ERRORS.refused}\n${key.secret}`);
    pastebin.fail(/api_scrape_item/, { body: PASTEBIN_ERRORS.notReady }, 1);
    await scanOnce();
    expect(await key.currentStatus()).toBe("active");
    await endWaits();
    await drainLeakTasks({ fastForward: 1 });
    expect(await key.currentStatus()).toBe("revoked");
  });

  test("a deleted paste is not clean", async () => {
    const [pastebin] = await started("pastebin", startFakePastebin);
    pastebin.paste(undefined);
    await scanOnce();
    expect(await unreadReasons("pastebin")).toEqual(["given_up: It was removed before it could be read."]);
  });

  test("starts from now, and a list that shares nothing with the last is a gap", async () => {
    const { pastebin } = await useSources({ pastebin: startFakePastebin });
    pastebin.state.listSize = 2;
    pastebin.paste("before");
    await scanOnce();
    expect(await db().leakItem.count()).toBe(0);
    for (const text of ["missed", "second", "third"]) pastebin.paste(text);
    await endWaits();
    expect((await runJob("paste-scan")).details).toMatchObject([{ outcome: "partial", queued: 2 }]);
  });
});

test("paste.gg: every file is read, compressed ones too, and a deleted paste is counted as unread", async () => {
  const [pastegg, key] = await started("pastegg", startFakePastegg);
  pastegg.paste({ "notes.txt": "nothing", "logs.tgz": await tarball(key.secret) });
  pastegg.paste();
  await scanOnce();
  expect((await key.leak()).path).toBe("logs.tgz!/package/index.js");
  expect(await unreadReasons("pastegg")).toEqual(["given_up: It was removed before it could be read."]);
});
