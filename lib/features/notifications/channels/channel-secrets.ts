import { randomBytes } from "node:crypto";
import { db } from "@/lib/base/db/client";
import type { Channel } from "@/lib/base/db/generated/client";
import { reseal, seal, unseal } from "@/lib/base/secrets/seal";

const URL_PURPOSE = "channel url";
const SECRET_PURPOSE = "webhook signing secret";
const SECRET_BYTES = 32;

/** Anything after the host may be a credential, as it is for Slack, so only the host stays readable. */
export function sealUrl(url: string): Pick<Channel, "sealedUrl" | "urlHint"> {
  const { origin, pathname, search } = new URL(url);
  return { sealedUrl: seal(url, URL_PURPOSE), urlHint: pathname + search === "/" ? origin : `${origin}/…` };
}

export function openUrl(channel: Channel): string {
  return unseal(channel.sealedUrl, URL_PURPOSE);
}

export function newSigningSecret(): { secret: string; sealedSecret: string } {
  const secret = `whsec_${randomBytes(SECRET_BYTES).toString("base64")}`;
  return { secret, sealedSecret: seal(secret, SECRET_PURPOSE) };
}

export function previousSecretSigns({ previousSecretEndsAt }: Channel, now = new Date()): boolean {
  return previousSecretEndsAt !== null && previousSecretEndsAt > now;
}

export function signingSecrets(channel: Channel, now: Date): string[] {
  return [channel.sealedSecret, previousSecretSigns(channel, now) ? channel.sealedPreviousSecret : null]
    .filter((sealed) => sealed !== null)
    .map((sealed) => unseal(sealed, SECRET_PURPOSE));
}

/** Encrypts every channel under the present AUTH_SECRET. One that is edited meanwhile keeps its edit. */
export async function resealChannels(): Promise<number> {
  const channels = await db().channel.findMany({
    select: { id: true, sealedUrl: true, sealedSecret: true, sealedPreviousSecret: true },
  });
  for (const channel of channels) {
    const { sealedUrl, sealedSecret, sealedPreviousSecret } = channel;
    await db().channel.updateMany({
      where: channel,
      data: {
        sealedUrl: reseal(sealedUrl, URL_PURPOSE),
        sealedSecret: sealedSecret && reseal(sealedSecret, SECRET_PURPOSE),
        sealedPreviousSecret: sealedPreviousSecret && reseal(sealedPreviousSecret, SECRET_PURPOSE),
      },
    });
  }
  return channels.length;
}
