import { NextRequest } from "next/server";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { createLoginLink, loginLinkAddress } from "@/lib/features/accounts/create-login-link";
import { listDevices, signOutDevice, signOutOtherDevices } from "@/lib/features/accounts/devices";
import { sendLoginLink } from "@/lib/features/accounts/send-login-link";
import { listAccountEvents } from "@/lib/features/accounts/history";
import { cancelUnusedLinks, listUnusedLinks } from "@/lib/features/accounts/unused-links";
import { inviteMembers } from "@/lib/features/workspaces/invite-members";
import { signInSettings } from "@/lib/base/config/sign-in";
import { findPerson } from "@/lib/features/accounts/sessions";
import { applySettings } from "@/lib/base/config/define-settings";
import { finishSignIn } from "@/lib/edges/dashboard/finish-sign-in";
import { db } from "@/lib/base/db/client";
import { startSmtp } from "@/test/fakes/smtp";
import { makeWorkspace, uniqueEmail } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";
import { mailQueuedFor, makeStranger, signInDevice } from "@/test/support/people";

const FIREFOX = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10.15; rv:130.0) Gecko/20100101 Firefox/130.0";

const tokenOf = (link) => new URL(link).searchParams.get("token");

/** What the button on a link's page sends. */
async function press(link, { method = "POST", next = "/", headers = {} } = {}) {
  const query = new URLSearchParams({ token: tokenOf(link), callbackUrl: next });
  const request = new NextRequest(`http://localhost:3000/api/auth/callback/email?${query}`, {
    method,
    headers: {
      host: "127.0.0.1:3000",
      "sec-fetch-site": "same-origin",
      "x-forwarded-for": "203.0.113.5",
      ...headers,
    },
  });
  const response = await finishSignIn(request, "email");
  const cookie = response.headers.getSetCookie().find((line) => line.includes("hd_session="));
  const token = /hd_session=(\w+)/.exec(cookie)?.[1];
  return {
    location: response.headers.get("location"),
    cookie,
    deviceCookie: /hd_device=\w+/.exec(response.headers.getSetCookie().join())?.[0],
    token,
    person: await findPerson(token, "203.0.113.5"),
  };
}

afterEach(() => applySettings({ APP_URL: undefined, SIGN_UP: undefined, OPERATOR_EMAILS: undefined }));

describe("a sign-in link", () => {
  test("signs in once, with a first workspace, and leaves only digests behind", async () => {
    const email = uniqueEmail();
    const link = await createLoginLink(` ${email.toUpperCase()} `);
    expect(JSON.stringify(await db().loginLink.findMany())).not.toContain(tokenOf(link));

    const presses = await Promise.all([press(link), press(link)]);
    const [first, ...others] = presses.filter(({ person }) => person);
    expect(others).toEqual([]);
    expect(first.person).toMatchObject({ email, workspaces: [{ role: "owner" }] });
    expect(first.cookie).toMatch(/HttpOnly; SameSite=Lax/i);
    expect(JSON.stringify(await db().session.findMany())).not.toContain(first.token);
    expect((await press(link)).location).toBe("http://127.0.0.1:3000/sign-in?error=Verification");
  });

  test("opens the existing account whatever the address's case, with no second workspace", async () => {
    const { id, owner } = await makeWorkspace();
    const { person } = await press(await createLoginLink(owner.email.toUpperCase()));
    expect(person).toMatchObject({ id: owner.userId, workspaces: [{ id }] });
  });

  test("is not used up by looking, by a GET or by another site's form", async () => {
    const email = uniqueEmail();
    const link = await createLoginLink(email);
    expect(await loginLinkAddress(tokenOf(link))).toBe(email);
    expect((await press(link, { method: "GET" })).person).toBeNull();
    expect((await press(link, { headers: { "sec-fetch-site": "cross-site" } })).person).toBeNull();
    // Over plain HTTP browsers send no Sec-Fetch-Site, and a page can hide its origin.
    for (const origin of ["https://example.com", "null"])
      expect((await press(link, { headers: { "sec-fetch-site": "", origin } })).person).toBeNull();
    expect((await press(link)).person).toMatchObject({ email });
  });

  test("expires, and is then pruned", async () => {
    const email = uniqueEmail();
    const [pressed] = [await createLoginLink(email), await createLoginLink(email)];
    await db().loginLink.updateMany({ where: { email }, data: { expiresAt: new Date(Date.now() - 1) } });
    expect(await loginLinkAddress(tokenOf(pressed))).toBeNull();
    expect((await press(pressed)).person).toBeNull();
    await runJob("prune-sign-ins");
    expect(await db().loginLink.count({ where: { email } })).toBe(0);
  });

  test.each([
    ["localhost:3000", "/keys?workspace=ws_1", "http://localhost:3000/keys?workspace=ws_1"],
    ["127.0.0.1:3000", "/keys", "http://127.0.0.1:3000/keys"],
    ["other.example", "/keys", "http://127.0.0.1:3000/keys"],
    ["localhost:3000", "https://other.example/keys", "http://localhost:3000/"],
    ["localhost:3000", "//other.example", "http://localhost:3000/"],
  ])("opened at %s for %s leads to %s", async (host, next, location) => {
    expect((await press(await createLoginLink(uniqueEmail()), { next, headers: { host } })).location).toBe(
      location,
    );
  });

  test("sets a secure, host-only cookie when the site is https", async () => {
    applySettings({ APP_URL: "https://app.example.com" });
    const { cookie, location } = await press(await createLoginLink(uniqueEmail()));
    expect(cookie).toMatch(/^__Host-hd_session=.*Secure/);
    expect(location).toBe("https://app.example.com/");
  });

  test("ends the session that it replaces in the browser", async () => {
    const earlier = await makeStranger();
    await press(await createLoginLink(uniqueEmail()), { headers: { cookie: `hd_session=${earlier.token}` } });
    expect(await earlier.person()).toBeNull();
  });
});

describe("sign-in mail", () => {
  let smtp;
  beforeAll(async () => {
    smtp = await startSmtp();
    applySettings({ SMTP_URL: smtp.url });
  });
  afterAll(() => smtp.down());

  test("carries a working link, five times per address whatever its case or the caller", async () => {
    const email = uniqueEmail();
    await Promise.all([1, 2, 3, 4, 5].map((caller) => sendLoginLink(email, `198.51.100.${caller}`)));
    await expect(sendLoginLink(email.toUpperCase(), "198.51.100.6")).rejects.toMatchObject({
      code: "rate_limited",
    });
    expect(smtp.mailsTo(email)).toHaveLength(5);
    expect((await press(/http\S+/.exec(smtp.mailsTo(email)[0].text)[0])).person).toMatchObject({ email });
  });

  test("is limited per caller, with an IPv6 /64 as one caller", async () => {
    await db().throttle.deleteMany();
    await sendLoginLink(uniqueEmail(), "2001:db8::1");
    await db().throttle.updateMany({ data: { attempts: 30 } });
    await expect(sendLoginLink(uniqueEmail(), "2001:db8::ffff")).rejects.toThrow("from your network");
    await expect(sendLoginLink(uniqueEmail(), "2001:db8:0:1::1")).resolves.toMatchObject({ printed: false });
  });

  test("says so when the mail server refuses it", async () => {
    const email = uniqueEmail();
    smtp.refuse(email, 451);
    await expect(sendLoginLink(email, null)).rejects.toThrow("could not be sent");
  });
});

describe("devices", () => {
  test("are listed by name, and signed out one by one or all at once, by their owner alone", async () => {
    const user = await makeStranger();
    const [laptop, phone] = [await signInDevice(user, FIREFOX), await signInDevice(user)];
    const person = await user.person();
    const devices = await listDevices(person);
    expect(devices.map(({ is_current }) => is_current)).toEqual([true, false, false]);
    const { id } = devices.find(({ name }) => name === "Firefox on macOS");

    const stranger = await makeStranger();
    await expect(signOutDevice(await stranger.person(), id)).rejects.toMatchObject({ code: "not_found" });
    await signOutDevice(person, id);
    expect([await laptop.person(), await phone.person()].map(Boolean)).toEqual([false, true]);
    await signOutOtherDevices(person);
    expect([await phone.person(), await user.person(), await stranger.person()].map(Boolean)).toEqual([
      false,
      true,
      true,
    ]);
  });

  test("are signed out when their session expires", async () => {
    const user = await makeStranger();
    await db().session.updateMany({
      where: { userId: user.userId },
      data: { expiresAt: new Date(Date.now() - 1) },
    });
    expect(await user.person()).toBeNull();
  });
});

test("every sign-in is in the history, and one from a new device is mailed", async () => {
  const { email } = (await makeWorkspace()).owner;
  const signIn = async (headers) => press(await createLoginLink(email), { headers });
  const first = await signIn({ "user-agent": FIREFOX });
  await signIn({ "user-agent": FIREFOX, cookie: first.deviceCookie });
  expect(await mailQueuedFor(email)).toEqual([]);

  const elsewhere = await press(await createLoginLink(uniqueEmail()));
  const { person } = await signIn({
    "user-agent": "Call 555-0100 now/1.0 x",
    cookie: elsewhere.deviceCookie,
  });
  expect(await mailQueuedFor(email)).toEqual(["A new device signed in to your Hypedata account"]);
  expect(await listAccountEvents(person)).toMatchObject([
    {
      description: "Signed in with an email link on a new device",
      device: "Unknown browser",
      ip: "203.0.113.5",
    },
    { kind: "signed_in", device: "Firefox on macOS" },
    { kind: "signed_in" },
  ]);
});

test("a person sees their unused links and can cancel them, and nobody else's", async () => {
  const [me, other] = [await makeStranger(), await makeStranger()];
  const mine = await createLoginLink(me.email, { ip: "198.51.100.9" });
  const theirs = await createLoginLink(other.email);
  expect(await listUnusedLinks(await me.person())).toMatchObject([{ ip: "198.51.100.9" }]);
  await cancelUnusedLinks(await me.person());
  expect((await press(mine)).person).toBeNull();
  expect((await press(theirs)).person.id).toBe(other.userId);
});

describe("closed sign-up", () => {
  const getsIn = async (email) => (await press(await createLoginLink(email))).person !== null;

  test.each(["invite", " Example.ORG; @example.net "])(
    "%j admits members, invited people and operators",
    async (rule) => {
      const { owner } = await makeWorkspace();
      const [invited, lapsed, operator, stranger] = Array.from({ length: 4 }, () => uniqueEmail());
      await inviteMembers(owner, { emails: [invited, lapsed], role: "viewer" });
      await db().invitation.updateMany({ where: { email: lapsed }, data: { expiresAt: new Date(0) } });
      const madeWhileOpen = await createLoginLink(stranger);
      applySettings({ SIGN_UP: rule, OPERATOR_EMAILS: operator.toUpperCase() });

      for (const email of [owner.email, invited, operator]) expect(await getsIn(email), email).toBe(true);
      for (const email of [lapsed, "a@notexample.org", "a@sub.example.org", "example.org@example.com"])
        expect(await getsIn(email), email).toBe(false);
      for (const email of ["a@example.org", "a@EXAMPLE.net"])
        expect(await getsIn(email)).toBe(rule !== "invite");
      expect((await press(madeWhileOpen)).location).toContain("error=SignUpClosed");
      expect(await db().user.count({ where: { email: stranger } })).toBe(0);
    },
  );

  test("the form answers a stranger as it does a member, and mails the stranger no link", async () => {
    const smtp = await startSmtp();
    applySettings({ SIGN_UP: "invite", SMTP_URL: smtp.url });
    const [member, stranger] = [(await makeStranger()).email, uniqueEmail()];
    const reply = await sendLoginLink(member, "198.51.100.77");
    expect(await sendLoginLink(stranger, "198.51.100.77")).toEqual({ ...reply, email: stranger });
    expect(smtp.mailsTo(member)[0].text).toContain("/sign-in/confirm");
    expect(smtp.mailsTo(stranger)[0].text).toContain("You need an invitation");
    expect(await db().loginLink.count({ where: { email: stranger } })).toBe(0);
    await smtp.down();
  });

  test.each(["closed", "invite, example.org", "*.example.org", "me@example.org", ","])(
    "%j is refused by name",
    (rule) => {
      applySettings({ SIGN_UP: rule });
      expect(signInSettings).toThrow("SIGN_UP: must be open, invite, or a list of mail domains");
    },
  );
});
