"use server";

import NextAuth from "next-auth";
import { headers } from "next/headers";
import { safeDestination } from "@/lib/features/accounts/destination";
import { configuredProviderIds, type ProviderId } from "@/lib/features/accounts/sign-in-methods";
import { sendLoginLink, type SentLink } from "@/lib/features/accounts/send-login-link";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { authConfig } from "@/lib/edges/dashboard/auth-config";
import { browserOrigin } from "@/lib/edges/dashboard/browser-origin";
import { callerAddress } from "@/lib/edges/dashboard/current-person";
import { runPublicAction } from "@/lib/edges/dashboard/run-action";
import { notFound } from "@/lib/base/errors/app-error";

export async function sendLinkAction(next: string, form: FormData): Promise<ActionResult<SentLink>> {
  return runPublicAction(
    async () => {
      const sent = await headers();
      return sendLoginLink(form.get("email"), callerAddress(sent), { next, origin: browserOrigin(sent) });
    },
    { revalidate: false },
  );
}

export async function signInWithAction(provider: ProviderId, next: string): Promise<ActionResult> {
  return runPublicAction(async () => {
    if (!configuredProviderIds().includes(provider)) throw notFound("sign-in provider");
    await NextAuth(authConfig(await headers())).signIn(provider, { redirectTo: safeDestination(next) });
  });
}
