import type { Account, Profile } from "next-auth";
import GitHub from "next-auth/providers/github";
import Google from "next-auth/providers/google";
import type { Provider } from "next-auth/providers";
import { z } from "zod";
import { signInSettings } from "@/lib/base/config/sign-in";
import { emailAddress, lineOfText } from "@/lib/base/input/fields";
import { configuredProviderIds, type ProviderId } from "./sign-in-methods";

const GITHUB_TIMEOUT_MS = 10_000;

const gitHubUser = z.looseObject({ id: z.number(), login: z.string() });
const gitHubAddresses = z.array(z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() }));

async function askGitHub(path: string, accessToken: string | undefined): Promise<unknown> {
  const response = await fetch(signInSettings().AUTH_GITHUB_API_URL + path, {
    headers: { authorization: `Bearer ${accessToken}`, "user-agent": "hypedata" },
    signal: AbortSignal.timeout(GITHUB_TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`GitHub answered ${response.status} for ${path}`);
  return response.json();
}

/** next-auth's own reader takes an address without asking whether GitHub has verified it. */
async function readGitHubProfile({ tokens }: { tokens: { access_token?: string } }): Promise<object> {
  const [user, addresses] = await Promise.all([
    askGitHub("/user", tokens.access_token),
    askGitHub("/user/emails", tokens.access_token),
  ]);
  const verified = gitHubAddresses
    .parse(addresses)
    .filter(({ email, verified }) => verified && !email.endsWith("@users.noreply.github.com"))
    .sort((a, b) => Number(b.primary) - Number(a.primary))
    .map(({ email }) => email);
  return { ...gitHubUser.parse(user), verified_emails: verified };
}

/** What a provider says about the account that is signing in. */
export interface ProviderIdentity {
  provider: string;
  accountId: string;
  /** The provider's name for the account, such as a GitHub login. */
  label: string | null;
  name: unknown;
  /** The addresses that the provider has verified, in lower case, the main one first. */
  addresses: string[];
}

/** By the time this runs, next-auth has checked the token's issuer, audience and expiry. */
function claimsOfIdToken(idToken: string | undefined): Record<string, unknown> {
  const payload = idToken?.split(".")[1];
  return payload ? (JSON.parse(Buffer.from(payload, "base64url").toString()) as Record<string, unknown>) : {};
}

function verifiedAddresses({ provider, id_token }: Account, profile: Profile): unknown[] {
  if (provider === "github") return profile.verified_emails as string[];
  // Some providers give the address only at their userinfo endpoint, and others only in the ID token.
  const { email, email_verified: verified } = profile.email ? profile : claimsOfIdToken(id_token);
  // Amazon Cognito sends the word in place of the boolean.
  return verified === true || verified === "true" ? [email] : [];
}

/** An address decides whose account this is, so only those that the provider vouches for are kept. */
export function readIdentity(account: Account, profile: Profile = {}): ProviderIdentity {
  const addresses = verifiedAddresses(account, profile).flatMap(
    (address) => emailAddress.safeParse(address).data ?? [],
  );
  return {
    provider: account.provider,
    accountId: account.providerAccountId,
    label: lineOfText(254).safeParse(profile.login ?? addresses[0]).data ?? null,
    name: profile.name ?? profile.login,
    addresses,
  };
}

export function oauthProviders(): Provider[] {
  const settings = signInSettings();
  const providers: Record<ProviderId, Provider> = {
    github: GitHub({
      clientId: settings.AUTH_GITHUB_ID,
      clientSecret: settings.AUTH_GITHUB_SECRET,
      checks: ["pkce", "state"],
      client: { token_endpoint_auth_method: "client_secret_post" },
      enterprise: { baseUrl: settings.AUTH_GITHUB_URL },
      userinfo: { url: `${settings.AUTH_GITHUB_API_URL}/user`, request: readGitHubProfile },
    }),
    google: Google({
      clientId: settings.AUTH_GOOGLE_ID,
      clientSecret: settings.AUTH_GOOGLE_SECRET,
      checks: ["pkce", "state"],
      client: { token_endpoint_auth_method: "client_secret_post" },
      issuer: settings.AUTH_GOOGLE_ISSUER,
    }),
    oidc: {
      id: "oidc",
      type: "oidc",
      name: settings.AUTH_OIDC_NAME,
      issuer: settings.AUTH_OIDC_ISSUER,
      clientId: settings.AUTH_OIDC_ID,
      clientSecret: settings.AUTH_OIDC_SECRET,
      checks: ["pkce", "state", "nonce"],
      // Makes next-auth read the userinfo endpoint. It still requires and checks the ID token.
      idToken: false,
    },
  };
  return configuredProviderIds().map((id) => providers[id]);
}
