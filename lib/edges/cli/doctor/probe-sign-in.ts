import { z } from "zod";
import {
  configuredProviderIds,
  providerName,
  type ProviderId,
} from "@/lib/features/accounts/sign-in-methods";
import { serverSettings } from "@/lib/base/config/server";
import { signInSettings } from "@/lib/base/config/sign-in";
import type { StatusLine } from "../status-lines";
import { attempt, type ProbeResult } from "./attempt";

const SETTING_PREFIXES = { github: "AUTH_GITHUB", google: "AUTH_GOOGLE", oidc: "AUTH_OIDC" } as const;
/** GitHub's word and OAuth's for a known client that brought a wrong code. */
const WRONG_CODE = ["bad_verification_code", "invalid_grant"];

async function tokenEndpoint(provider: ProviderId): Promise<string> {
  const { AUTH_GITHUB_URL } = signInSettings();
  if (provider === "github") return `${AUTH_GITHUB_URL}/login/oauth/access_token`;
  const setting = `${SETTING_PREFIXES[provider]}_ISSUER` as const;
  const response = await fetch(
    `${signInSettings()[setting]?.replace(/\/$/, "")}/.well-known/openid-configuration`,
  );
  const found = z.object({ token_endpoint: z.url() }).safeParse(await response.json().catch(() => null));
  if (!found.success) throw new Error(`${setting} names no token endpoint (${response.status})`);
  return found.data.token_endpoint;
}

/** Offers a code that cannot be right. The refusal says whether the client itself was accepted. */
async function probeProvider(provider: ProviderId): Promise<ProbeResult> {
  const prefix = SETTING_PREFIXES[provider];
  const callback = `${serverSettings().APP_URL}/api/auth/callback/${provider}`;
  const client = {
    client_id: signInSettings()[`${prefix}_ID`] ?? "",
    client_secret: signInSettings()[`${prefix}_SECRET`] ?? "",
  };
  // As at sign-in, an OpenID Connect provider gets the client's secret in a header and the others in the body.
  const inHeader = provider === "oidc";
  const basic = btoa(Object.values(client).map(encodeURIComponent).join(":"));
  const response = await fetch(await tokenEndpoint(provider), {
    method: "POST",
    headers: { accept: "application/json", ...(inHeader && { authorization: `Basic ${basic}` }) },
    body: new URLSearchParams({
      grant_type: "authorization_code",
      code: "hypedata-doctor",
      redirect_uri: callback,
      ...(!inHeader && client),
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
    return attempt(`${providerName(provider)} sign-in`, advice, () => probeProvider(provider));
  });
  return (await Promise.all(findings)).flat();
}
