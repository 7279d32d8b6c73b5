import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { POST as postToGithubRoute } from "@/app/api/leaks/github/route";
import { POST as postToGitlabRoute } from "@/app/api/leaks/gitlab/route";
import { applySettings } from "@/lib/base/config/define-settings";
import { mintToken, newKeyId } from "@/lib/features/keys/token";
import { reportLeak } from "@/lib/features/leaks/reports/report-leak";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { startFakePartner } from "../../../fakes/leak-sources/partner";
import { useApi } from "../../../support/api";
import { drainLeakTasks, endWaits, keyToLeak, wholeDatabase } from "../../../support/leaks/scanning";

const api = useApi();
const unknownToken = () => mintToken("live", newKeyId());
beforeEach(endWaits);

describe("POST /v1/leaks/report", () => {
  const report = (body) => api.post("/v1/leaks/report", undefined, body);

  test("answers the same for a real key, an unknown one and nonsense, and then revokes the real one", async () => {
    const key = await keyToLeak();
    const url = `https://forum.example/thread?api_key=${key.secret}`;
    const replies = [];
    for (const token of [key.secret, unknownToken(), "nonsense"])
      replies.push(await report({ tokens: [token], url }));
    expect(replies.map(({ status, text }) => [status, text])).toEqual(
      Array(3).fill([202, '{"received":true}']),
    );
    expect(await wholeDatabase()).not.toContain(key.secret.slice(-20));

    await drainLeakTasks();
    expect(await key.leak()).toMatchObject({
      key_status: "revoked",
      replacement_key_status: "unclaimed",
      source: "report",
      source_url: expect.stringMatching(/^https:\/\/forum\.example\/thread/),
    });
  });

  test.each([
    ["forum.example/thread", "https://forum.example/thread"],
    ["javascript:alert(1)", null],
    ["", null],
  ])("takes pasted text, and reads the address %j as %j", async (url, stored) => {
    const [first, second] = [await keyToLeak(), await keyToLeak()];
    await report({
      tokens: `\ufeffKEY="${first.secret}"\r\nAuthorization: Basic ${btoa(`me:${second.secret}`)}`,
      url,
    });
    await drainLeakTasks();
    expect([await first.leak(), await second.leak()]).toMatchObject([
      { source_url: stored },
      { source_url: stored },
    ]);
  });

  test.each([{}, { tokens: [1] }, { tokens: Array(1001).fill("x") }])(
    "names what is wrong with a bad body",
    async (body) => {
      expect((await report(body)).body.error).toMatchObject({
        code: "invalid_request",
        message: expect.stringContaining("tokens"),
      });
    },
  );

  test("is limited for each reporter, an IPv6 /64 counting as one", async () => {
    for (let count = 1; count <= 20; count++) await reportLeak({ tokens: [] }, `2001:db8::${count}`);
    await expect(reportLeak({ tokens: [] }, "2001:db8::ffff")).rejects.toMatchObject({
      code: "rate_limited",
    });
    expect((await report({ tokens: [] })).status).toBe(202);
  });
});

async function usePartner(name) {
  const partner = await startFakePartner(name);
  applySettings(partner.settings);
  onTestFinished(async () => {
    applySettings({ GITHUB_PUBLIC_KEYS_URL: undefined, GITLAB_PUBLIC_KEYS_URL: undefined });
    await partner.close();
  });
  return partner;
}

const send = (route, body, headers) =>
  route(new Request("http://127.0.0.1/", { method: "POST", body, headers }));

describe.each([
  ["github", postToGithubRoute, "https://github.example/acme/app", "blob"],
  ["gitlab", postToGitlabRoute, "https://gitlab.example/acme/app/-", "raw"],
])("%s's partner alert", (name, route, repository, view) => {
  const commit = "a1".repeat(20);
  const url = `${repository}/${view}/${commit}/.env`;
  const alertFor = (...tokens) =>
    JSON.stringify(tokens.map((token) => ({ token, type: "hypedata_key", url })));

  test("revokes our key, labels each token, and changes nothing when replayed", async () => {
    const sign = (await usePartner(name)).newSigner();
    const key = await keyToLeak();
    const stranger = unknownToken();
    const body = alertFor(key.secret, stranger);
    await send(route, body, sign(body));
    expect(await (await send(route, body, sign(body))).json()).toEqual([
      { token_hash: sha256Hex(key.secret), token_type: "hypedata_key", label: "true_positive" },
      { token_hash: sha256Hex(stranger), token_type: "hypedata_key", label: "false_positive" },
    ]);
    expect(await key.leak()).toMatchObject({
      key_status: "revoked",
      source: name,
      found_by: "partner_alert",
      source_url: url,
      diff_url: `${repository}/commit/${commit}`,
      sighting_count: 1,
    });
  });

  test("is refused unsigned, altered, with a garbled signature or signed by an unknown key", async () => {
    const partner = await usePartner(name);
    const sign = partner.newSigner();
    const key = await keyToLeak();
    const body = alertFor(key.secret);
    const garbled = { ...sign(body), [`${name}-public-key-signature`]: "not base64!" };
    for (const headers of [{}, sign(`${body} `), garbled, partner.newSigner({ published: false })(body)]) {
      expect((await send(route, body, headers)).status).toBe(401);
    }
    expect(await key.currentStatus()).toBe("active");
  });

  test("is off until the operator sets it up", async () => {
    const headers = { [`${name}-public-key-identifier`]: "any", [`${name}-public-key-signature`]: "any" };
    expect((await send(route, "[]", headers)).status).toBe(501);
  });
});

describe("a partner's keys", () => {
  const post = async (sign, body = "[]") => (await send(postToGithubRoute, body, sign(body))).status;

  test("GitHub's published signature verifies, and fails with a trailing newline", async () => {
    const identifier = "bcb53661c06b4728e59d897fb6165d5c9cda0fd9cdf9d09ead458168deb7518c";
    const pem = [
      "-----BEGIN PUBLIC KEY-----",
      "MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEYAGMWO8XgCamYKMJS6jc/qgvSlAd",
      "AjPuDPRcXU22YxgBrz+zoN19MzuRyW87qEt9/AmtoNP5GrobzUvQSyJFVw==",
      "-----END PUBLIC KEY-----\n",
    ];
    (await usePartner("github")).publish(identifier, pem.join("\n"));
    const headers = () => ({
      "Github-Public-Key-Identifier": identifier,
      "Github-Public-Key-Signature":
        "MEQCIQDaMKqrGnE27S0kgMrEK0eYBmyG0LeZismAEz/BgZyt7AIfXt9fErtRS4XaeSt/AO1RtBY66YcAdjxji410VQV4xg==",
    });
    const body =
      '[{"source":"commit","token":"some_token","type":"some_type","url":"https://example.com/base-repo-url/"}]';
    expect([await post(headers, body), await post(headers, `${body}\n`)]).toEqual([200, 401]);
  });

  test("are cached, fetched again for a new key, and not fetched for every stranger", async () => {
    const partner = await usePartner("github");
    const sign = partner.newSigner();
    expect([await post(sign), await post(sign), partner.requests.length]).toEqual([200, 200, 1]);
    expect(await post(partner.newSigner())).toBe(200);
    for (let count = 0; count < 8; count++)
      expect(await post(partner.newSigner({ published: false }))).toBe(401);
    expect([partner.requests.length, await post(sign)]).toEqual([5, 200]);
  });

  test("that cannot be fetched make the partner send the alert again", async () => {
    const partner = await usePartner("github");
    const sign = partner.newSigner();
    partner.fail(/keys/, { status: 500 }, 1);
    expect([await post(sign), await post(sign)]).toEqual([503, 200]);
  });

  test("a signed body that is no alert, or too large, is refused for that", async () => {
    const sign = (await usePartner("github")).newSigner();
    expect([
      await post(sign, "{"),
      await post(sign, "[{}]"),
      await post(sign, " ".repeat(9 * 2 ** 20)),
    ]).toEqual([400, 400, 413]);
  });
});
