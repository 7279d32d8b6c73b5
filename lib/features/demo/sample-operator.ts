import { transaction } from "@/lib/base/db/client";
import { newId } from "@/lib/base/secrets/random";
import { createLoginLink } from "@/lib/features/accounts/create-login-link";
import { newAuthenticator } from "@/lib/features/accounts/two-step/authenticator";
import { issueRecoveryCodes } from "@/lib/features/accounts/two-step/recovery-codes";

export const SAMPLE_OPERATOR = "operator@example.com";

/**
 * A way into the demo's back office that needs no authenticator app. The demo passes the same two-step check as any
 * installation: the sample operator has it turned on, and a fresh recovery code stands in for the app.
 */
export async function admitSampleOperator(): Promise<{ url: string; code: string }> {
  const [code = ""] = await transaction(async (tx) => {
    const email = SAMPLE_OPERATOR;
    const user = await tx.user.upsert({ where: { email }, create: { id: newId("usr"), email }, update: {} });
    const twoStep = { sealedSecret: newAuthenticator(user).sealedSecret, confirmedAt: new Date() };
    await tx.twoStep.upsert({
      where: { userId: user.id },
      create: { userId: user.id, ...twoStep },
      update: twoStep,
    });
    return issueRecoveryCodes(tx, user.id);
  });
  return { url: await createLoginLink(SAMPLE_OPERATOR, { next: "/operator" }), code };
}
