import { z } from "zod";
import { serverSettings } from "@/lib/base/config/server";
import { authSecret } from "@/lib/base/config/storage";
import { db } from "@/lib/base/db/client";
import { emailAddress } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { withDestination } from "./destination";

export const LOGIN_LINK_MINUTES = 30;

export interface LoginLinkOptions {
  /** The path to open once signed in. */
  next?: string;
  /** Defaults to `APP_URL`. */
  origin?: string;
  /** Who asked for it on the sign-in page. */
  ip?: string | null;
}

/** The digest that next-auth looks a mailed token up by. */
function loginTokenDigest(token: string): string {
  return sha256Hex(token + authSecret());
}

/** A single-use sign-in URL. It opens a page with a button, so a mail scanner that follows it uses nothing up. */
export async function createLoginLink(address: string, options: LoginLinkOptions = {}): Promise<string> {
  const { email } = parseInput(z.object({ email: emailAddress }), { email: address });
  const token = randomLettersAndDigits(43);
  const expiresAt = new Date(Date.now() + LOGIN_LINK_MINUTES * 60_000);
  await db().loginLink.create({
    data: { tokenDigest: loginTokenDigest(token), email, ip: options.ip, expiresAt },
  });
  const origin = options.origin ?? serverSettings().APP_URL;
  return origin + withDestination(`/sign-in/confirm?token=${token}`, options.next);
}

/** The address that a link would sign in, or null once it is used or expired. Looking does not use it. */
export async function loginLinkAddress(token: string): Promise<string | null> {
  const link = await db().loginLink.findUnique({
    where: { tokenDigest: loginTokenDigest(token), expiresAt: { gt: new Date() } },
  });
  return link?.email ?? null;
}

/** Of two requests with one link, only the one that deletes its row gets it. */
export async function spendLoginLink(
  tokenDigest: string,
): Promise<{ email: string; expiresAt: Date } | null> {
  const [link] = await db().$queryRaw<{ email: string; expiresAt: Date }[]>`
    DELETE FROM login_links WHERE token_digest = ${tokenDigest} RETURNING email, expires_at AS "expiresAt"`;
  return link ?? null;
}
