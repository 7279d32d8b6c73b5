import GitHub from "next-auth/providers/github";
import Google from "next-auth/providers/google";
import type { Provider } from "next-auth/providers";
import { z } from "zod";
import { signInSettings } from "@/lib/base/config/sign-in";
import { emailAddress } from "@/lib/base/input/fields";

const GITHUB_TIMEOUT_MS = 10_000;

export const PROVIDER_NAMES = { github: "GitHub", google: "Google" } as const;
export type ProviderId = keyof typeof PROVIDER_NAMES;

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
    .filter(({ email, verified }) => verified && !email.endsWith("@users.noreply.github.com"));
  const email = (verified.find(({ primary }) => primary) ?? verified[0])?.email;
  return { ...gitHubUser.parse(user), email, email_verified: email !== undefined };
}

/** An address decides whose account this is, so the provider must vouch for it. */
export function hasVerifiedAddress(
  profile: { email?: unknown; email_verified?: unknown } | undefined,
): boolean {
  return profile?.email_verified === true && emailAddress.safeParse(profile.email).success;
}

export function configuredProviderIds(): ProviderId[] {
  const { AUTH_GITHUB_ID, AUTH_GOOGLE_ID } = signInSettings();
  return [...(AUTH_GITHUB_ID ? ["github" as const] : []), ...(AUTH_GOOGLE_ID ? ["google" as const] : [])];
}

export function oauthProviders(): Provider[] {
  const settings = signInSettings();
  // Linking by address is safe here because `hasVerifiedAddress` has passed first.
  const shared = { allowDangerousEmailAccountLinking: true };
  const providers: Record<ProviderId, Provider> = {
    github: GitHub({
      ...shared,
      clientId: settings.AUTH_GITHUB_ID,
      clientSecret: settings.AUTH_GITHUB_SECRET,
      checks: ["pkce", "state"],
      client: { token_endpoint_auth_method: "client_secret_post" },
      enterprise: { baseUrl: settings.AUTH_GITHUB_URL },
      userinfo: { url: `${settings.AUTH_GITHUB_API_URL}/user`, request: readGitHubProfile },
    }),
    google: Google({
      ...shared,
      clientId: settings.AUTH_GOOGLE_ID,
      clientSecret: settings.AUTH_GOOGLE_SECRET,
      checks: ["pkce", "state"],
      client: { token_endpoint_auth_method: "client_secret_post" },
      issuer: settings.AUTH_GOOGLE_ISSUER,
    }),
  };
  return configuredProviderIds().map((id) => providers[id]);
}
