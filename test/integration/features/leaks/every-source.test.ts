import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { getKey } from "@/lib/features/keys/read-keys";
import { checkLeakSources } from "@/lib/features/leaks/scanning/check-sources";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { startFakeGithub } from "../../../fakes/leak-sources/github";
import { startFakeGitlab } from "../../../fakes/leak-sources/gitlab";
import { startFakeNpm } from "../../../fakes/leak-sources/npm";
import { startFakePastebin } from "../../../fakes/leak-sources/pastebin";
import { startFakePastegg } from "../../../fakes/leak-sources/pastegg";
import { startFakePypi } from "../../../fakes/leak-sources/pypi";
import { startFakeRubygems } from "../../../fakes/leak-sources/rubygems";
import { startReceiver } from "../../../fakes/receiver";
import { startSlack } from "../../../fakes/slack";
import { startSmtp } from "../../../fakes/smtp";
import { useApi } from "../../../support/api";
import { zip } from "../../../support/finder/archives";
import { drainQueue } from "../../../support/jobs";
import { keyToLeak, scanOnce, statusOf, useSources, wholeDatabase } from "../../../support/leaks/scanning";

const api = useApi();
const smtp = await startSmtp();
applySettings({ SMTP_URL: smtp.url, MAIL_FROM: "alerts@example.com", EGRESS_ALLOW: "127.0.0.1/32" });
afterAll(() => smtp.down());

async function npmPack(source) {
  const folder = await mkdtemp(join(tmpdir(), "hypedata-pack-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, "package.json"), JSON.stringify({ name: "@acme/client", version: "1.0.0" }));
  await writeFile(join(folder, "index.js"), source);
  await promisify(execFile)(
    "npm",
    ["pack", "--offline", "--no-update-notifier", "--cache", join(folder, ".cache")],
    { cwd: folder },
  );
  return readFile(join(folder, "acme-client-1.0.0.tgz"));
}

/** Each publishes `text`, whose second line has the key, and returns what the incident must say. */
const SOURCES = {
  github: [
    startFakeGithub,
    (github, text) => {
      const { commitUrl, fileUrl } = github.commit(text);
      return { source_url: `${fileUrl}#L2`, diff_url: commitUrl, path: "config.js" };
    },
  ],
  gists: [
    startFakeGithub,
    (github, text) => {
      const url = github.createGist({ "notes.md": "Nothing here", "run.js": text });
      return { source_url: url, diff_url: `${url}/revisions`, path: "run.js" };
    },
  ],
  gitlab: [
    startFakeGitlab,
    (gitlab, text) => {
      const project = gitlab.createProject();
      gitlab.push(project, [{ "README.md": "An app" }], { at: new Date(Date.now() - 7_200_000) });
      const sha = gitlab.push(project, [{ "src/api.js": text }]);
      return {
        source_url: `${project.web_url}/-/blob/${sha}/src/api.js#L2`,
        diff_url: `${project.web_url}/-/commit/${sha}`,
        path: "src/api.js",
      };
    },
  ],
  npm: [
    startFakeNpm,
    async (npm, text) => ({
      source_url: npm.publish("@acme/client", "1.0.0", await npmPack(text)),
      diff_url: null,
      path: "client-1.0.0.tgz!/package/index.js",
    }),
  ],
  pypi: [
    startFakePypi,
    (pypi, text) => {
      pypi.upload("acme", "1.10", "acme-1.10-py3-none-any.whl", zip({ "acme/api.py": text }));
      return {
        source_url: `${pypi.url}/project/acme/1.10/`,
        diff_url: null,
        path: "acme-1.10-py3-none-any.whl!/acme/api.py",
      };
    },
  ],
  rubygems: [
    startFakeRubygems,
    async (rubygems, text) => {
      await rubygems.push("acme", "2.0.0", { "lib/acme.rb": text }, { platform: "java" });
      return {
        source_url: `${rubygems.url}/gems/acme/versions/2.0.0-java`,
        diff_url: null,
        path: "acme-2.0.0-java.gem!/data.tar.gz!/lib/acme.rb",
      };
    },
  ],
  pastebin: [
    startFakePastebin,
    (pastebin, text) => ({ source_url: pastebin.paste(text), diff_url: null, path: null }),
  ],
  pastegg: [
    startFakePastegg,
    (pastegg, text) => ({ source_url: pastegg.paste({ "run.js": text }), diff_url: null, path: "run.js" }),
  ],
};

describe.each(Object.entries(SOURCES))("%s", (source, [start, publish]) => {
  test("a published key ends revoked, replaced, audited, mailed and posted", async () => {
    const { [source]: fake } = await useSources({ [source]: start });
    const key = await keyToLeak();
    const { owner, adminKey } = key.workspace;
    const [slack, webhook] = [await startSlack(), await startReceiver()];
    onTestFinished(() => Promise.all([slack.close(), webhook.close()]));
    await createChannel(owner, { kind: "slack", name: "Alerts", url: slack.url });
    await createChannel(owner, { kind: "webhook", name: "Alerts", url: webhook.url, events: ["key.leaked"] });
    await scanOnce();
    expect((await api.verify(key.secret)).status).toBe(200);

    const place = await publish(fake, `// settings\nconst key = "${key.secret}";`);
    expect(await scanOnce()).toMatchObject({ failed: false, errors: [] });
    await drainQueue();

    expect((await api.verify(key.secret)).body.error).toMatchObject({
      code: "revoked",
      reason: expect.stringMatching(/^Leaked: found on/),
    });
    const { data } = (await api.get("/v1/leaks", adminKey)).body;
    const context = `const key = "${key.hint}";`;
    expect(data).toMatchObject([{ ...place, source, key_id: key.id, line: 2, context, sighting_count: 1 }]);
    const [{ replacement_key_id, published_at }] = data;
    expect(Date.now() - Date.parse(published_at)).toBeLessThan(120_000);
    expect(await getKey(owner, replacement_key_id)).toMatchObject({ status: "unclaimed", replaces: key.id });
    expect(
      await db().auditEntry.findMany({ where: { targetId: key.id, action: "key.leaked" } }),
    ).toMatchObject([{ actorName: "leak scanner", after: { source_url: place.source_url } }]);

    const [mail, ...otherMails] = smtp.mailsTo(owner.email);
    expect([otherMails.length, slack.requests.length]).toEqual([0, 1]);
    for (const message of [mail.text, slack.requests[0].body]) {
      expect(message).toContain(place.source_url);
      if (place.diff_url) expect(message).toContain(place.diff_url);
      else expect(message).not.toMatch(/\bdiff\b/i);
      expect(message).toContain(replacement_key_id);
    }
    expect(webhook.bodies()).toMatchObject([{ type: "key.leaked", data: { ...place, replacement_key_id } }]);
    const everything = JSON.stringify([mail, slack.requests, webhook.requests]) + (await wholeDatabase());
    expect(everything).toContain(key.hint);
    expect(everything).not.toContain(key.secret.slice(-20));
    expect(await statusOf(source)).toMatchObject({ status: "ok", pending_items: 0 });
  });

  test("an error fails the job, the status and the doctor's check", async () => {
    const { [source]: fake } = await useSources({ [source]: start });
    expect(await checkLeakSources()).toEqual([{ source, problem: null }]);
    fake.fail(/./, { status: 500 });

    expect((await scanOnce()).failed).toBe(true);
    expect(await statusOf(source)).toMatchObject({
      status: "failing",
      reason: expect.stringContaining("500"),
      last_success_at: null,
    });
    await db().throttle.deleteMany();
    expect(await checkLeakSources()).toEqual([{ source, problem: expect.stringContaining("500") }]);
  });
});
