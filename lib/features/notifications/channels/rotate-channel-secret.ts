import { z } from "zod";
import type { Actor } from "@/lib/base/access/actor";
import { authorize } from "@/lib/base/access/permissions";
import { recordAudit } from "@/lib/features/audit/record-audit";
import { transaction } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { newSigningSecret } from "./channel-secrets";
import { toChannelView, type ChannelWithSecret } from "./channel-view";
import { lockChannel } from "./load-channel";

const OVERLAP_MS = 24 * 60 * 60 * 1000;

const rotateSchema = z.strictObject({ keep_previous: z.boolean().default(true) });

/** With `keep_previous`, both secrets sign for 24 hours, so the endpoint can switch without missing a message. */
export async function rotateChannelSecret(
  actor: Actor,
  id: string,
  input: unknown = {},
): Promise<ChannelWithSecret> {
  authorize(actor, "notifications.manage");
  const { keep_previous: keepPrevious } = parseInput(rotateSchema, input);
  const { secret, sealedSecret } = newSigningSecret();

  return transaction(async (tx) => {
    const before = await lockChannel(tx, actor, id);
    if (before.kind !== "webhook") throw new AppError("conflict", "Only a webhook has a signing secret.");
    const view = toChannelView(
      await tx.channel.update({
        where: { id },
        data: {
          sealedSecret,
          sealedPreviousSecret: keepPrevious ? before.sealedSecret : null,
          previousSecretEndsAt: keepPrevious ? new Date(Date.now() + OVERLAP_MS) : null,
        },
      }),
    );
    await recordAudit(tx, actor, {
      action: "channel.secret_rotated",
      targetId: id,
      targetName: view.name,
      after: { previous_secret_ends_at: view.previous_secret_ends_at },
    });
    return { ...view, secret };
  });
}
