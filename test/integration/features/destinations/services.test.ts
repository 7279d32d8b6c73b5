import { describe, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { DESTINATION_KINDS } from "@/lib/features/destinations/kinds";
import { readNewFields } from "@/lib/features/destinations/read-destination-form";
import { awsAddress } from "@/lib/features/destinations/services/aws";
import { serviceOf, tryService } from "@/lib/features/destinations/try-service";
import { awsError } from "@/test/fakes/secret-stores/aws";
import { json, startFakeStore } from "@/test/fakes/secret-stores/fake-store";
import { narrowestPolicy, useSecretStores } from "@/test/support/destinations";

const makePlace = useSecretStores();

function parse({ kind, ...form }) {
  return readNewFields(serviceOf({ kind }), form);
}

async function attempt({ form }, changes, work) {
  const result = await tryService(serviceOf(form), parse({ ...form, ...changes }), work);
  return result.ok
    ? { ok: true, value: result.value }
    : { message: result.error.message, ...result.error.details };
}

const check = (place, changes = {}) =>
  attempt(place, changes, (service, given, signal) => service.check(given, signal));
const write = (place, value, changes = {}, beforeWrite = async () => {}) =>
  attempt(place, changes, (service, given, signal) => service.write(given, value, { signal, beforeWrite }));

const OK = { ok: true };
const blames = (field) => ({ field, needsOwner: true });

function once(action) {
  let done = false;
  return async () => void (done || ((done = true), action()));
}

describe.each(DESTINATION_KINDS)("%s", (kind) => {
  test("a check leaves the live value alone, and a write changes it and not its neighbour", async () => {
    const place = await makePlace(kind);
    expect(await check(place)).toMatchObject(OK);
    expect(await place.read()).toBe("the old value");
    expect(await write(place, "the new value")).toMatchObject(OK);
    expect([await place.read(), await place.readNeighbour()]).toEqual(["the new value", "kept"]);
  });

  test("a credential that has ended is blamed", async () => {
    const place = await makePlace(kind);
    place.endCredential();
    const blamed = blames(kind === "aws" ? "access_key_id" : "token");
    expect([await check(place), await write(place, "new")]).toMatchObject([blamed, blamed]);
  });

  test("a redirect is not followed", async () => {
    const place = await makePlace(kind);
    const elsewhere = await startFakeStore(() => json({}));
    place.store.fail(/./, { status: 307, headers: { location: elsewhere.url } });
    expect((await write(place, "new")).message).toMatch(/redirect/);
    expect(elsewhere.requests).toEqual([]);
    await elsewhere.close();
  });

  test("a private address is refused before anything is sent", async () => {
    const place = await makePlace(kind);
    const sent = place.store.requests.length;
    applySettings({ EGRESS_ALLOW: undefined });
    for (const address of [place.store.url, place.store.url.replace("http:", "https:")]) {
      expect(await check(place, { address })).toMatchObject({
        ...blames("address"),
        message: expect.stringMatching(/private/),
      });
    }
    expect(place.store.requests).toHaveLength(sent);
  });

  test("a lost reply and a server error leave the outcome open, and a web page is not success", async () => {
    const place = await makePlace(kind);
    place.store.loseReply(place.writes);
    place.store.fail(place.writes, { status: 502 }, 1);
    place.store.fail(place.writes, { status: 200, body: "<html>Sign in</html>" }, 1);
    for (const value of ["stored", "second", "third"]) {
      const { ok, refused, needsOwner } = await write(place, value);
      expect([ok, refused, needsOwner].filter(Boolean)).toEqual([]);
    }
    expect(await place.read()).toBe("stored");
  });

  test("an error that quotes a credential is shown without it", async () => {
    const place = await makePlace(kind);
    const credential = place.form.token ?? place.form.secret_access_key;
    const said = `Cannot use ${credential} today`;
    place.store.fail(
      /./,
      json({ errors: [said], message: said, __type: "Odd", error: { message: said } }, 500),
    );
    expect((await write(place, "new")).message).toMatch(/500 Internal Server Error: Cannot use … today$/);
  });
});

describe("Vault", () => {
  test("a token that may read and update, but not patch, keeps every digit of a neighbour and a change made meanwhile", async () => {
    const place = await makePlace("vault");
    const { path } = place.form;
    const token = place.store.addToken({ [`secret/data/${path}`]: ["read", "update"] });
    expect(await check(place, { token })).toMatchObject(OK);
    const held = place.store.holdRequest(/^POST \/v1\/secret/);
    const writing = write(place, "new", { token });
    await held.reached;
    place.store.put(path, '{"API_KEY": "old", "ACCOUNT": 12345678901234567891}');
    await held.release();
    expect(await writing).toMatchObject(OK);
    expect(place.store.read(path)).toEqual({ API_KEY: "new", ACCOUNT: "digits 12345678901234567891" });
  });

  test.each([true, false])(
    "a check tells who may write, and adds no version (default policy: %s)",
    async (hasDefaultPolicy) => {
      const place = await makePlace("vault");
      const { path } = place.form;
      const may = async (policy) =>
        (await check(place, { token: place.store.addToken(policy, { hasDefaultPolicy }) })).ok ?? false;
      const [data, metadata] = [`secret/data/${path}`, `secret/metadata/${path}`];
      expect(await may(narrowestPolicy(path))).toBe(true);
      expect(await may("root")).toBe(true);
      expect(await may({ [data]: ["read"] })).toBe(false);
      expect(await may({ [data]: ["patch"] })).toBe(false);
      expect(await may({ [data]: ["update"], [metadata]: ["read"] })).toBe(false);
      expect(place.store.versionOf(path)).toBe(1);
    },
  );

  test("a missing secret is created only by a token that may, in its namespace", async () => {
    const place = await makePlace("vault");
    const missing = { path: "not/there yet", namespace: "team-a" };
    const withPolicy = (policy) => ({
      ...missing,
      token: place.store.addToken(policy, { namespace: "team-a" }),
    });
    expect(await check(place, withPolicy(narrowestPolicy(missing.path)))).toMatchObject(blames("path"));
    expect((await check(place, withPolicy("root"))).value).toMatch(/will create it/);
    expect(await write(place, "new", withPolicy("root"))).toMatchObject(OK);
    expect(place.store.read(missing.path)).toEqual({ API_KEY: "new" });
  });

  test("a version 1 mount, a missing mount, a deleted secret and a sealed Vault are each named", async () => {
    const place = await makePlace("vault");
    const token = place.store.addToken("root");
    expect(await check(place, { token, mount: "legacy" })).toMatchObject(blames("mount"));
    expect((await write(place, "new", { token, mount: "legacy" })).ok).toBeUndefined();
    expect(await check(place, { token, mount: "nothing" })).toMatchObject(blames("mount"));
    place.store.deleteLatest(place.form.path);
    expect((await write(place, "new", { token })).message).toMatch(/deleted/);
    place.store.state.sealed = true;
    const sealed = await check(place);
    place.store.state.sealed = false;
    expect(sealed).toMatchObject({ message: expect.stringContaining("Vault is sealed"), needsOwner: false });
  });

  test("a check renews the token", async () => {
    const place = await makePlace("vault");
    const { renewals } = place.store.state;
    await check(place);
    expect(place.store.state.renewals).toBe(renewals + 1);
  });
});

describe("AWS Secrets Manager", () => {
  test("a field is edited in place, and a change made meanwhile is kept", async () => {
    const place = await makePlace("aws");
    const name = place.form.secret_id;
    const edit = once(() =>
      place.store.put(name, '{\n  "ACCOUNT": 12345678901234567891,\n  "API_KEY": "old"\n}'),
    );
    expect(await write(place, "new", {}, edit)).toMatchObject(OK);
    expect(place.store.read(name)).toBe('{\n  "ACCOUNT": 12345678901234567891,\n  "API_KEY": "new"\n}');
  });

  test("a whole secret is replaced, unless it holds fields", async () => {
    const place = await makePlace("aws");
    const name = place.form.secret_id;
    expect([await check(place, { field: "" }), await write(place, "new", { field: "" })]).toMatchObject([
      blames("field"),
      blames("field"),
    ]);
    place.store.put(name, '{"API_KEY": "a", "API_KEY": "b"}');
    expect((await check(place)).message).toMatch(/twice/);
    place.store.put(name, "plain text");
    expect(await check(place)).toMatchObject(blames("field"));
    expect(await write(place, "new", { field: "" })).toMatchObject(OK);
    expect(place.store.read(name)).toBe("new");
  });

  test("a check names each missing permission, and daily checks add one version in all", async () => {
    const place = await makePlace("aws");
    const needed = ["GetSecretValue", "PutSecretValue", "UpdateSecretVersionStage"];
    for (const missing of needed) {
      const user = place.store.addUser(needed.filter((action) => action !== missing));
      expect((await check(place, user)).message).toContain(`denied secretsmanager:${missing}`);
    }
    expect([await check(place), await check(place)]).toMatchObject([OK, OK]);
    expect(place.store.versionCount(place.form.secret_id)).toBe(2);
  });

  test("a wrong secret key or name is blamed, and throttling is not", async () => {
    const place = await makePlace("aws");
    expect(await check(place, { secret_access_key: "wrong" })).toMatchObject(blames("secret_access_key"));
    expect(await check(place, { secret_id: "missing" })).toMatchObject(blames("secret_id"));
    place.store.fail(/./, awsError("ThrottlingException", "Rate exceeded"));
    expect(await write(place, "new")).toEqual({ message: expect.stringMatching(/limiting/), refused: true });
  });

  test("the address follows from the region", () => {
    expect(awsAddress({ region: "us-east-1" })).toBe("https://secretsmanager.us-east-1.amazonaws.com");
    expect(awsAddress({ region: "cn-north-1" })).toBe("https://secretsmanager.cn-north-1.amazonaws.com.cn");
  });
});

describe("GitHub Actions", () => {
  test("an environment's secret is sealed for the environment's own key", async () => {
    const place = await makePlace("github");
    const environment = "Live site";
    expect((await check(place, { environment })).message).toContain("Environments");
    const token = place.store.addToken({ environments: "write" });
    expect((await check(place, { environment, token })).value).toMatch(/will create it/);
    expect(await write(place, "new", { environment, token })).toMatchObject(OK);
    expect([place.store.environmentSecrets.get(place.form.name), await place.read()]).toEqual([
      "new",
      "the old value",
    ]);
  });

  test("a token that can only read, and a repository that it cannot see, are blamed", async () => {
    const place = await makePlace("github");
    expect(await check(place, { token: place.store.addToken({ secrets: "read" }) })).toMatchObject(
      blames("token"),
    );
    expect(await check(place, { repository: "example/other" })).toMatchObject(blames("repository"));
  });

  test("a changed public key and throttling by 403 are left to the next attempt", async () => {
    const place = await makePlace("github");
    expect(await write(place, "new", {}, once(place.store.changePublicKey))).toEqual({
      message: expect.any(String),
      refused: true,
    });
    place.store.fail(
      /./,
      json({ message: "You have exceeded a secondary rate limit." }, 403, { "retry-after": "90" }),
    );
    expect(await write(place, "new")).toEqual({
      message: expect.any(String),
      refused: true,
      retryAfterSeconds: 90,
    });
  });
});

describe("Vercel", () => {
  test("the deploy hook is called after the write, and never by a check", async () => {
    const place = await makePlace("vercel");
    const { deployHook: deploy_hook, deployments } = place.store;
    await place.store.put(place.form.name, "old", ["production", "development"], {
      comment: "Ask before editing",
    });
    expect((await check(place, { deploy_hook })).value).toMatch(/also serves development.*not checked/);
    expect(deployments).toHaveLength(0);
    expect(await write(place, "new", { deploy_hook })).toMatchObject(OK);
    expect(deployments).toHaveLength(1);
    expect(deployments[0]).toContainEqual(
      expect.objectContaining({
        key: place.form.name,
        value: "new",
        comment: "Ask before editing",
        type: "encrypted",
      }),
    );
  });

  test("a hook that is gone fails the write, without being quoted", async () => {
    const place = await makePlace("vercel");
    expect(await write(place, "new", { deploy_hook: `${place.store.deployHook}x` })).toMatchObject({
      message: "The variable was updated, but the deploy hook failed. Vercel answered 404 Not Found.",
      refused: false,
    });
  });

  test("a viewer's token, a missing team and a variable for one branch only are blamed", async () => {
    const place = await makePlace("vercel");
    await place.store.put("BRANCH_ONLY", "old", ["preview"], { gitBranch: "staging" });
    expect(await check(place, { token: place.store.addToken("viewer") })).toMatchObject(blames("token"));
    expect(await check(place, { team: "" })).toMatchObject(blames("project"));
    expect(await check(place, { name: "BRANCH_ONLY", environment: "Preview" })).toMatchObject(blames("name"));
  });
});

describe("what people paste", () => {
  const vault = {
    kind: "vault",
    address: "https://vault.example.com",
    token: "t",
    mount: "kv",
    path: "a/b",
    field: "F",
  };
  const github = { kind: "github", repository: "example/shop", name: "API_KEY", token: "t" };
  const aws = {
    kind: "aws",
    region: "eu-west-1",
    secret_id: "shop",
    access_key_id: "A".repeat(20),
    secret_access_key: "s",
  };
  const vercel = { kind: "vercel", project: "shop", name: "API_KEY", token: "t" };

  test.each([
    [
      vault,
      {
        address: " <https://Vault.example.com/ui/vault/secrets/kv/show/a?x=1> ",
        mount: "/kv/",
        path: "kv/data/a/b/",
      },
    ],
    [vault, { address: "vault.example.com/v1/", token: '\uFEFF"Bearer t"\r\n', namespace: "" }],
    [
      github,
      { repository: "https://github.com/Example/Shop.git", name: "api_key", address: "https://github.com/" },
    ],
    [github, { repository: "git@github.com:example/shop.git" }],
    [aws, { region: "EU-West-1 ", field: " " }],
  ])("is tidied: %#", (clean, pasted) => {
    expect(parse({ ...clean, ...pasted })).toEqual(parse(clean));
  });

  test.each([
    [vault, { address: "ftp://vault.example.com" }],
    [vault, { address: "https://me:password@vault.example.com" }],
    [vault, { path: "a/../../sys/seal" }],
    [vault, { token: "two\nlines" }],
    [vault, { field: "" }],
    [vault, { colour: "red" }],
    [github, { repository: "example/.." }],
    [github, { name: "GITHUB_KEY" }],
    [aws, { region: "eu-west-1.example.com/" }],
    [{ ...aws, secret_id: "arn:aws:secretsmanager:eu-west-1:1:secret:a" }, { region: "us-east-1" }],
    [aws, { access_key_id: `ASIA${"A".repeat(16)}` }],
    [vercel, { deploy_hook: "https://example.com/v1/integrations/deploy/a/b" }],
    [vercel, { project: ".." }],
  ])("is refused by name: %#", (clean, wrong) => {
    expect(() => parse({ ...clean, ...wrong })).toThrow(new RegExp(`^${Object.keys(wrong)[0]}: `));
  });
});
