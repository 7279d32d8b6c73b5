import { Secret, TOTP } from "otpauth";
import { expect, test } from "vitest";
import { newAuthenticator, periodOfCode } from "@/lib/features/accounts/two-step/authenticator";
import { applySettings } from "@/lib/base/config/define-settings";
import { db } from "@/lib/base/db/client";
import { openUrl, signingSecrets } from "@/lib/features/notifications/channels/channel-secrets";
import { createChannel } from "@/lib/features/notifications/channels/create-channel";
import { makeWorkspace } from "@/test/support/fixtures";
import { runJob } from "@/test/support/jobs";

test("after reseal, channels and two-step secrets open without the old AUTH_SECRET", async () => {
  applySettings({ AUTH_SECRET: "old", EGRESS_ALLOW: "127.0.0.1" });
  const { owner } = await makeWorkspace();
  const url = "http://127.0.0.1:9/never-called";
  const { secret } = await createChannel(owner, { kind: "webhook", name: "Alerts", url });
  const app = newAuthenticator({ id: owner.userId, email: owner.email });
  await db().twoStep.create({ data: { userId: owner.userId, sealedSecret: app.sealedSecret } });

  applySettings({ AUTH_SECRET: "new", AUTH_SECRET_PREVIOUS: "old" });
  await runJob("reseal");
  applySettings({ AUTH_SECRET_PREVIOUS: undefined });

  const channel = await db().channel.findFirstOrThrow();
  expect([openUrl(channel), signingSecrets(channel, new Date())]).toEqual([url, [secret]]);
  const code = new TOTP({ secret: Secret.fromBase32(app.secret) }).generate();
  expect(periodOfCode(await db().twoStep.findFirstOrThrow(), code)).not.toBeNull();
});
