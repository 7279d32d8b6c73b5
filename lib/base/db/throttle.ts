import { AppError } from "@/lib/base/errors/app-error";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { db } from "./client";

export interface ThrottleRule {
  limit: number;
  windowSeconds: number;
  /** Completes "Too many …", as in "sign-in mails". */
  what: string;
}

/**
 * Counts one attempt by `subject` in a fixed window shared by all processes, and throws `rate_limited` past the limit.
 * For rare actions such as sending mail; API keys are limited by admission.
 */
export async function throttle(subject: string, rule: ThrottleRule): Promise<void> {
  const [counted] = await db().$queryRaw<[{ attempts: number; wait: number }]>`
    INSERT INTO throttles AS t (id, attempts, resets_at)
    VALUES (${sha256Hex(`${rule.what}:${subject}`)}, 1, now() + make_interval(secs => ${rule.windowSeconds}::int))
    ON CONFLICT (id) DO UPDATE SET
      attempts = CASE WHEN t.resets_at <= now() THEN 1 ELSE t.attempts + 1 END,
      resets_at = CASE WHEN t.resets_at <= now() THEN excluded.resets_at ELSE t.resets_at END
    RETURNING attempts, ceil(extract(epoch FROM resets_at - now()))::int AS wait`;
  if (counted.attempts <= rule.limit) return;
  const wait = counted.wait > 90 ? `${Math.ceil(counted.wait / 60)} minutes` : `${counted.wait} seconds`;
  throw new AppError("rate_limited", `Too many ${rule.what}. Try again in ${wait}.`, {
    retry_after_s: counted.wait,
  });
}

export async function dropSpentThrottles(): Promise<void> {
  await db().throttle.deleteMany({ where: { resetsAt: { lt: new Date() } } });
}
