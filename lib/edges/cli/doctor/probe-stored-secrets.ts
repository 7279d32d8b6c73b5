import { periodOfCode } from "@/lib/features/accounts/two-step/authenticator";
import { db } from "@/lib/base/db/client";
import { openCredentials } from "@/lib/features/destinations/sealed-values";
import { openUrl, signingSecrets } from "@/lib/features/notifications/channels/channel-secrets";
import { UnsealError } from "@/lib/base/secrets/seal";
import type { ProbeResult } from "./attempt";

/** Of each kind. The oldest are the likeliest to be from before a change of AUTH_SECRET. */
const MAX_TRIED = 2000;

function staysShut(open: () => unknown): boolean {
  try {
    open();
    return false;
  } catch (error) {
    if (error instanceof UnsealError) return true;
    throw error;
  }
}

/** Tries the secrets that are kept for good: those of alert channels, of destinations and of authenticator apps. */
export async function probeStoredSecrets(): Promise<ProbeResult> {
  const channels = await db().channel.findMany({ orderBy: { createdAt: "asc" }, take: MAX_TRIED });
  const twoSteps = await db().twoStep.findMany({ orderBy: { confirmedAt: "asc" }, take: MAX_TRIED });
  const destinations = await db().keyDestination.findMany({ orderBy: { createdAt: "asc" }, take: MAX_TRIED });
  const openers = [
    ...destinations.map((destination) => () => openCredentials(destination)),
    ...channels.map((channel) => () => [openUrl(channel), signingSecrets(channel, new Date())]),
    ...twoSteps.map((twoStep) => () => periodOfCode(twoStep, "000000")),
  ];
  if (openers.length === 0) return { status: "ok", detail: "None is stored yet." };
  const shut = openers.filter(staysShut).length;
  if (shut === 0) return { status: "ok", detail: `${openers.length} tried, and all open.` };
  const advice = "Put the AUTH_SECRET that they were stored with in AUTH_SECRET_PREVIOUS.";
  return { status: "failed", detail: `${shut} of ${openers.length} cannot be opened. ${advice}` };
}
