import { z } from "zod";
import { configuredProviderIds, PROVIDER_NAMES, type ProviderId } from "@/lib/features/accounts/providers";
import { serverSettings } from "@/lib/base/config/server";
import { signInSettings } from "@/lib/base/config/sign-in";
import type { StatusLine } from "../status-lines";
import { attempt, type ProbeResult } from "./attempt";

const SETTING_PREFIXES = { github: "AUTH_GITHUB", google: "AUTH_GOOGLE" } as const;
/** GitHub's word and OAuth's for a known client that brought a wrong code. */
const WRONG_CODE = ["bad_verification_code", "invalid_grant"];

async function tokenEndpoint(provider: ProviderId): Promise<string> {
  const { AUTH_GITHUB_URL, AUTH_GOOGLE_ISSUER } = signInSettings();
  if (provider === "github") return `${AUTH_GITHUB_URL}/login/oauth/access_token`;
  const response = await fetch(`${AUTH_GOOGLE_ISSUER}/.well-known/openid-configuration`);
  const found = z.object({ token_endpoint: z.url() }).safeParse(await response.json().catch(() => null));
  if (!found.success) throw new Error(`AUTH_GOOGLE_ISSUER names no token endpoint (${response.status})`);
  return found.data.token_endpoint;
}

/** Offers a code that cannot be right. The refusal says whether the client itself was accepted. */
async function probeProvider(provider: ProviderId): Promise<ProbeResult> {
  const prefix = SETTING_PREFIXES[provider];
  const callback = `${serverSettings().APP_URL}/api/auth/callback/${provider}`;
  const response = await fetch(await tokenEndpoint(provider), {
    method: "POST",
    headers: { accept: "application/json" },
    body: new URLSearchParams({
      grant_type: "authorization_code",
      code: "hypedata-doctor",
      redirect_uri: callback,
      client_id: signInSettings()[`${prefix}_ID`] ?? "",
      client_secret: signInSettings()[`${prefix}_SECRET`] ?? "",
    }),
  });
  const refusal = z.object({ error: z.string().max(100) }).safeParse(await response.json().catch(() => null));
  const reason = refusal.data?.error ?? String(response.status);
  if (!WRONG_CODE.includes(reason)) throw new Error(`It answered ${reason}`);
  return { status: "ok", detail: `It answers. Its callback URL must be ${callback}` };
}

export async function probeSignIn(): Promise<StatusLine[]> {
  const findings = configuredProviderIds().map((provider) => {
    const prefix = SETTING_PREFIXES[provider];
    const advice = `Check ${prefix}_ID, ${prefix}_SECRET and the callback URL.`;
    return attempt(`${PROVIDER_NAMES[provider]} sign-in`, advice, () => probeProvider(provider));
  });
  return (await Promise.all(findings)).flat();
}
