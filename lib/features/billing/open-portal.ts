import type { Actor } from "@/lib/base/access/actor";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { db } from "@/lib/base/db/client";
import { ensureCustomer } from "./ensure-customer";
import { billingPageUrl, manageBilling, type NextPage } from "./manage-billing";
import { findPortalConfiguration, setupIsDue } from "./stripe/catalog";
import { blamingSetup, stripe } from "./stripe/client";

/** Stripe's customer portal, for cards and billing details. */
export function openPortal(actor: Actor): Promise<NextPage> {
  return manageBilling(actor, async () => {
    const configuration = await findPortalConfiguration();
    if (!configuration) throw await setupIsDue("portal");
    const { url } = await blamingSetup(
      "portal",
      stripe().billingPortal.sessions.create({
        customer: await ensureCustomer(actor),
        configuration: configuration.id,
        return_url: billingPageUrl(actor.workspaceId, { from: "portal" }),
      }),
    );
    await recordAudit(db(), actor, { action: "billing.portal_opened", targetId: actor.workspaceId });
    return { url };
  });
}
