import { createServer } from "node:http";
import { load } from "cheerio";
import NextAuth from "next-auth";
import { NextRequest } from "next/server";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { findPerson } from "@/lib/features/accounts/sessions";
import { applySettings } from "@/lib/base/config/define-settings";
import { signInSettings } from "@/lib/base/config/sign-in";
import { authConfig } from "@/lib/edges/dashboard/auth-config";
import { finishSignIn } from "@/lib/edges/dashboard/finish-sign-in";
import { db } from "@/lib/base/db/client";
import { startSignInProviders } from "@/test/fakes/sign-in-providers";
import { makeWorkspace } from "@/test/support/fixtures";
import { makeStranger, signInDevice, turnOnTwoStep } from "@/test/support/people";

const APP = "http://localhost:3000";
const HOST = { host: "localhost:3000" };

let providers;
beforeAll(async () => {
  providers = await startSignInProviders(APP, {
    github: ["new", "known", "other", "guarded"].map((login) => ({
      login: `gh-${login}`,
      name: "Example Person",
      email: `${login}@Example.com`,
    })),
    google: [{ email: "Known@example.com" }, { email: "victim@example.com", email_verified: false }],
  });
  applySettings(providers.settings);
});
afterEach(() => applySettings(providers.settings));
afterAll(() => providers.close());

const cookiesOf = (response) => response.headers.getSetCookie().map((line) => line.split(";")[0]);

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
  const picker = begun.headers.get("location");
  const form = load(await (await fetch(picker)).text())(`form:has(input[value="${account}"])`);
  const picked = await fetch(new URL(form.attr("action"), picker), {
    method: "POST",
    body: new URLSearchParams(form.serialize()),
    redirect: "manual",
  });
  const returning = new URL(picked.headers.get("location"));
  alter(returning);
  const cookie = [...cookiesOf(begun), ...cookies].join("; ");
  const response = await finishSignIn(new NextRequest(returning, { headers: { ...HOST, cookie } }), provider);
  const token = /hd_session=(\w+)/.exec(cookiesOf(response).join())?.[1];
  return { location: response.headers.get("location"), person: await findPerson(token, null) };
}

/** The emulator calls every address verified, so this plays GitHub's API where that matters. */
async function gitHubAnswers(status, addresses) {
  const server = createServer((request, response) => {
    const user = { id: Date.now(), login: "someone", email: "victim@example.com" };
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
