import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { serverSettings } from "@/lib/base/config/server";
import { throttle } from "@/lib/base/db/throttle";
import { explainingStripe } from "./stripe/client";

/** Stripe's rate limit is shared by all workspaces. */
const RATE = { limit: 60, windowSeconds: 600, what: "billing requests" };

/** The way in for every operation in which an owner makes us call Stripe. */
export async function manageBilling<Result>(actor: Actor, work: () => Promise<Result>): Promise<Result> {
  authorize(actor, "billing.manage");
  await throttle(actor.workspaceId, RATE);
  return explainingStripe(work);
}

/** A page at Stripe for the owner to go on to. */
export interface NextPage {
  url: string;
}

export function billingPageUrl(workspaceId: string, query: Record<string, string> = {}): string {
  return `${serverSettings().APP_URL}/billing?${new URLSearchParams({ ...query, workspace: workspaceId })}`;
}
