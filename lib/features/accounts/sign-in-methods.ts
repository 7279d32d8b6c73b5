import { signInSettings } from "@/lib/base/config/sign-in";

const PROVIDER_IDS = ["github", "google", "oidc"] as const;
export type ProviderId = (typeof PROVIDER_IDS)[number];

/** The method of signing in with a mailed link. Every other method is a provider's id. */
export const MAILED_LINK = "email";

export function providerName(provider: string): string {
  return { github: "GitHub", google: "Google" }[provider] ?? signInSettings().AUTH_OIDC_NAME;
}

/** Completes "signed in with …". */
export function methodName(method: string): string {
  return method === MAILED_LINK ? "an email link" : providerName(method);
}

export function configuredProviderIds(): ProviderId[] {
  const { AUTH_GITHUB_ID: github, AUTH_GOOGLE_ID: google, AUTH_OIDC_ID: oidc } = signInSettings();
  return PROVIDER_IDS.filter((id) => ({ github, google, oidc })[id]);
}
