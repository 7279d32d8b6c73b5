import { createServer } from "node:http";
import Provider from "oidc-provider";
import { freePort } from "@/lib/base/network/free-port";

// The characters in the secret must be escaped in a Basic header.
const CLIENT = { client_id: "client-for-tests", client_secret: "secret+for/tests=" };

/**
 * A real, certified OpenID Connect provider on loopback, with its own development login and consent pages.
 * `accounts` holds each login's claims, and can be changed while it runs.
 */
export async function startOidcProvider(appUrl, accounts: Record<string, object>) {
  const port = await freePort();
  const issuer = `http://127.0.0.1:${port}`;
  const provider = new Provider(issuer, {
    clients: [{ ...CLIENT, redirect_uris: [`${appUrl}/api/auth/callback/oidc`] }],
    claims: { email: ["email", "email_verified"], profile: ["name"] },
    cookies: { keys: ["cookie-key-for-tests"] },
    ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: (use) => ({ sub, ...claimsFor(accounts[sub], use) }),
    }),
    conformIdTokenClaims: false,
  });
  const server = createServer(provider.callback());
  await new Promise((resolve) => server.listen(port, "127.0.0.1", resolve));
  return {
    settings: {
      AUTH_OIDC_ISSUER: issuer,
      AUTH_OIDC_ID: CLIENT.client_id,
      AUTH_OIDC_SECRET: CLIENT.client_secret,
      AUTH_OIDC_NAME: "Example SSO",
    },
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

/** An account's claims are at the userinfo endpoint alone, as the specification has it, unless `only_in` says otherwise. */
function claimsFor({ only_in = "userinfo", ...claims }, use) {
  return use === only_in ? claims : {};
}

/** Follows the provider's redirects through its login and consent forms, and returns where it sends the browser back. */
export async function logInAtOidcProvider(authorizationUrl, login) {
  const jar = new Map();
  const forms = [{ prompt: "login", login, password: "any" }, { prompt: "consent" }];
  let url = new URL(authorizationUrl);
  for (const { origin } = url; url.origin === origin;) {
    const form = url.pathname.startsWith("/interaction/") && forms.shift();
    const response = await fetch(url, {
      redirect: "manual",
      headers: { cookie: [...jar.values()].join("; ") },
      ...(form && { method: "POST", body: new URLSearchParams(form) }),
    });
    for (const [cookie] of response.headers.getSetCookie().map((line) => line.split(";")))
      jar.set(cookie.split("=")[0], cookie);
    if (!response.headers.has("location"))
      throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
    url = new URL(response.headers.get("location"), url);
  }
  return url;
}
