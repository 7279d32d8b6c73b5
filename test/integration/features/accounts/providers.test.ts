import { createServer } from "node:http";
import { load } from "cheerio";
import NextAuth from "next-auth";
import { NextRequest } from "next/server";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { listAccountEvents } from "@/lib/features/accounts/history";
import {
  allowProviderAgain,
  listProviderLinks,
  unlinkProvider,
} from "@/lib/features/accounts/provider-links";
import { findPerson } from "@/lib/features/accounts/sessions";
import { probeSignIn } from "@/lib/edges/cli/doctor/probe-sign-in";
import { applySettings } from "@/lib/base/config/define-settings";
import { signInSettings } from "@/lib/base/config/sign-in";
import { authConfig } from "@/lib/edges/dashboard/auth-config";
import { finishSignIn } from "@/lib/edges/dashboard/finish-sign-in";
import { db } from "@/lib/base/db/client";
import { logInAtOidcProvider, startOidcProvider } from "@/test/fakes/oidc-provider";
import { startSignInProviders } from "@/test/fakes/sign-in-providers";
import { makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { mailQueuedFor, makeStranger, signInDevice, turnOnTwoStep } from "@/test/support/people";

const APP = "http://localhost:3000";
const HOST = { host: "localhost:3000" };

let providers, oidc;
const oidcAccounts = {};
beforeAll(async () => {
  providers = await startSignInProviders(APP, {
    github: ["new", "known", "other", "guarded"].map((login) => ({
      login: `gh-${login}`,
      name: "Example Person",
      email: `${login}@Example.com`,
    })),
    google: [{ email: "Known@example.com" }, { email: "victim@example.com", email_verified: false }],
  });
  oidc = await startOidcProvider(APP, oidcAccounts);
  applySettings({ ...providers.settings, ...oidc.settings });
});
afterEach(() => applySettings({ ...providers.settings, ...oidc.settings, SIGN_UP: undefined }));
afterAll(() => Promise.all([providers.close(), oidc.close()]));

const cookiesOf = (response) => response.headers.getSetCookie().map((line) => line.split(";")[0]);

async function pickAccount(picker, account) {
  const form = load(await (await fetch(picker)).text())(`form:has(input[value="${account}"])`);
  const picked = await fetch(new URL(form.attr("action"), picker), {
    method: "POST",
    body: new URLSearchParams(form.serialize()),
    redirect: "manual",
  });
  return new URL(picked.headers.get("location"));
}

/** Plays the browser: to the provider, through its account picker, and back. */
async function signInWith(provider, account, { cookies = [], alter = (_returning: URL) => {} } = {}) {
  const { handlers } = NextAuth(authConfig(new Headers(HOST)));
  const csrf = await handlers.GET(new NextRequest(`${APP}/api/auth/csrf`));
  const begun = await handlers.POST(
    new NextRequest(`${APP}/api/auth/signin/${provider}`, {
      method: "POST",
      headers: { cookie: cookiesOf(csrf).join("; ") },
      body: new URLSearchParams({ ...(await csrf.json()), callbackUrl: "/keys" }),
    }),
  );
  const logIn = provider === "oidc" ? logInAtOidcProvider : pickAccount;
  const returning = await logIn(begun.headers.get("location"), account);
  alter(returning);
  const cookie = [...cookiesOf(begun), ...cookies].join("; ");
  const response = await finishSignIn(new NextRequest(returning, { headers: { ...HOST, cookie } }), provider);
  const token = /hd_session=(\w+)/.exec(cookiesOf(response).join())?.[1];
  return { location: response.headers.get("location"), person: await findPerson(token, null) };
}

/** The emulator calls every address verified, so this plays GitHub's API where that matters. */
async function gitHubAnswers(status, addresses, id = Date.now()) {
  const server = createServer((request, response) => {
    const user = { id, login: "someone", email: "victim@example.com" };
    response.writeHead(status).end(JSON.stringify(request.url === "/user" ? user : addresses));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  applySettings({ AUTH_GITHUB_API_URL: `http://127.0.0.1:${server.address().port}` });
}

test("a first sign-in with GitHub makes an account and a workspace, and the second finds them", async () => {
  const { location, person } = await signInWith("github", "gh-new");
  expect(location).toBe(`${APP}/keys`);
  expect(person).toMatchObject({
    email: "new@example.com",
    name: "Example Person",
    workspaces: [{ role: "owner" }],
  });
  expect((await signInWith("github", "gh-new")).person).toMatchObject({
    id: person.id,
    workspaces: person.workspaces,
  });
});

test("both providers reach the account that has their verified address", async () => {
  const { id, owner } = await makeWorkspace({ email: "known@example.com" });
  const account = { id: owner.userId, workspaces: [{ id }] };
  expect((await signInWith("github", "gh-known")).person).toMatchObject(account);
  expect((await signInWith("google", "Known@example.com")).person).toMatchObject(account);
});

test("an unverified address neither signs in nor links", async () => {
  const { userId } = await makeStranger("victim@example.com");
  const refused = { location: `${APP}/sign-in?error=UnverifiedAddress`, person: null };
  expect(await signInWith("google", "victim@example.com")).toEqual(refused);
  await gitHubAnswers(200, [{ email: "victim@example.com", primary: true, verified: false }]);
  expect(await signInWith("github", "gh-other")).toEqual(refused);
  expect(await db().providerAccount.count({ where: { userId } })).toBe(0);
});

test("GitHub's verified address is used when its primary one is not", async () => {
  await gitHubAnswers(200, [
    { email: "victim@example.com", primary: true, verified: false },
    { email: "second@example.com", primary: false, verified: true },
  ]);
  expect((await signInWith("github", "gh-other")).person).toMatchObject({ email: "second@example.com" });
});

test("a provider's account is never attached to whoever is already signed in", async () => {
  const current = await makeStranger();
  const { person } = await signInWith("github", "gh-other", { cookies: [`hd_session=${current.token}`] });
  expect(person.email).toBe("other@example.com");
  expect(await db().providerAccount.count({ where: { userId: current.userId } })).toBe(0);
});

test("a provider is no way around two-step sign-in", async () => {
  await turnOnTwoStep(await signInDevice(await makeStranger("guarded@example.com")));
  expect((await signInWith("github", "gh-guarded")).person.twoStep).toBe("due");
});

test("a wrong state, a refusal and an outage each end on the sign-in page, signed out", async () => {
  const failed = { location: expect.stringContaining(`${APP}/sign-in?error=`), person: null };
  expect(
    await signInWith("github", "gh-new", { alter: (url) => url.searchParams.set("state", "x") }),
  ).toEqual(failed);
  expect(
    await signInWith("google", "Known@example.com", {
      alter: (url) => url.searchParams.set("error", "access_denied"),
    }),
  ).toEqual(failed);
  await gitHubAnswers(503, {});
  expect(await signInWith("github", "gh-new")).toEqual(failed);
});

test("half a provider's settings is refused by name", () => {
  applySettings({ AUTH_GOOGLE_SECRET: undefined });
  expect(signInSettings).toThrow("AUTH_GOOGLE_SECRET: must be set along with AUTH_GOOGLE_ID");
});

const refusedAs = (error) => ({ location: `${APP}/sign-in?error=${error}`, person: null });
const verified = (email, primary = true) => ({ email, primary, verified: true });

test("a link holds only while the provider verifies the address, and linking and losing it are mailed", async () => {
  const [work, home] = [uniqueEmail("ops"), uniqueEmail("home")];
  const owner = await makeStranger(work);
  await gitHubAnswers(200, [verified(work)], 41);
  const first = await signInWith("github", "gh-other");
  expect(first.person.id).toBe(owner.userId);
  expect(await mailQueuedFor(work)).toContain("GitHub was linked to your account");

  await gitHubAnswers(200, [verified(home), verified(work.toUpperCase(), false)], 41);
  expect((await signInWith("github", "gh-other")).person.id).toBe(owner.userId);

  await gitHubAnswers(200, [verified(home), { ...verified(work, false), verified: false }], 41);
  expect(await signInWith("github", "gh-other")).toEqual(refusedAs("AddressLost"));
  expect(await listProviderLinks(await owner.person())).toEqual([]);
  expect(await db().session.count({ where: { id: first.person.sessionId } })).toBe(0);
  expect(await mailQueuedFor(work)).toContain(
    "GitHub was unlinked because it no longer verifies your address",
  );
  expect((await signInWith("github", "gh-other")).person.email).toBe(home);
});

test("an unlinked account is signed out and stays out, until its person allows it again", async () => {
  const [owner, stranger] = [await makeStranger(), await makeStranger()];
  await gitHubAnswers(200, [verified(owner.email)], 42);
  const intruder = await signInWith("github", "gh-other");
  const link = { provider: "github", account_id: "42" };
  expect(await listProviderLinks(await owner.person())).toMatchObject([
    { ...link, label: "someone", unlinked_at: null },
  ]);
  await expect(unlinkProvider(await stranger.person(), link)).rejects.toMatchObject({ code: "not_found" });

  await unlinkProvider(await owner.person(), link);
  expect(await db().session.count({ where: { id: intruder.person.sessionId } })).toBe(0);
  expect(await signInWith("github", "gh-other")).toEqual(refusedAs("ProviderUnlinked"));
  // Dropping the address and adding it back does not clear the mark.
  await gitHubAnswers(200, [verified(uniqueEmail())], 42);
  expect((await signInWith("github", "gh-other")).person.id).not.toBe(owner.userId);
  await gitHubAnswers(200, [verified(owner.email)], 42);
  expect(await signInWith("github", "gh-other")).toEqual(refusedAs("ProviderUnlinked"));

  await expect(allowProviderAgain(await stranger.person(), link)).rejects.toMatchObject({
    code: "not_found",
  });
  await allowProviderAgain(await owner.person(), link);
  expect((await signInWith("github", "gh-other")).person.id).toBe(owner.userId);
  expect((await listAccountEvents(await owner.person())).map(({ kind }) => kind)).toEqual(
    expect.arrayContaining(["provider_linked", "provider_unlinked", "provider_refused", "provider_allowed"]),
  );
});

test.each([
  ["at the userinfo endpoint", { email_verified: true }, true],
  ["only in the ID token", { email_verified: true, only_in: "id_token" }, true],
  ["verified in a word", { email_verified: "true" }, true],
  ["unverified", { email_verified: false }, false],
  ["unverified in a word", { email_verified: "false" }, false],
  ["with nothing said of verifying it", {}, false],
])("OpenID Connect, with the address %s", async (_how, claims, trusted) => {
  const { email, userId } = await makeStranger();
  oidcAccounts[userId] = { email: email.toUpperCase(), ...claims };
  expect(await signInWith("oidc", userId)).toMatchObject(
    trusted ? { location: `${APP}/keys`, person: { id: userId } } : refusedAs("UnverifiedAddress"),
  );
});

test("doctor tells a right OpenID Connect secret from a wrong one", async () => {
  const finding = async () => (await probeSignIn()).at(-1).status;
  expect(await finding()).toBe("ok");
  applySettings({ AUTH_OIDC_SECRET: "wrong" });
  expect(await finding()).not.toBe("ok");
});

test("closed sign-up holds for every provider", async () => {
  applySettings({ SIGN_UP: "example.org" });
  const outsider = uniqueEmail();
  oidcAccounts.outsider = { email: outsider, email_verified: true };
  await gitHubAnswers(200, [verified(outsider)]);
  expect(await signInWith("oidc", "outsider")).toEqual(refusedAs("SignUpClosed"));
  expect(await signInWith("github", "gh-other")).toEqual(refusedAs("SignUpClosed"));
  expect(await db().user.count({ where: { email: outsider } })).toBe(0);
  await gitHubAnswers(200, [verified(outsider), verified("work@example.org", false)]);
  expect((await signInWith("github", "gh-other")).person.email).toBe("work@example.org");
});
