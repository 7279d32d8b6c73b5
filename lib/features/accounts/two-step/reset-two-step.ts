import { z } from "zod";
import { transaction } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { emailAddress } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { announceChange } from "./announce-change";
import { lockTwoStep } from "./with-code";

/** For the operator, when someone has lost both their app and their recovery codes. Signs out all their devices. */
export async function resetTwoStep(address: string): Promise<void> {
  const { email } = parseInput(z.object({ email: emailAddress }), { email: address });
  await transaction(async (tx) => {
    const user = await tx.user.findUnique({ where: { email } });
    const twoStep = user && (await lockTwoStep(tx, user.id));
    if (!user || !twoStep?.confirmedAt) throw new AppError("not_found", `${email} has no two-step sign-in.`);
    await tx.twoStep.delete({ where: { userId: user.id } });
    await tx.session.deleteMany({ where: { userId: user.id } });
    await announceChange(tx, { ...user, ip: null, userAgent: null }, "two_step_reset");
  });
}
