import { test as base, expect, type BrowserContext } from "@playwright/test";
import { startSession } from "@/lib/features/accounts/sessions";
import { closeAdmission } from "@/lib/features/admission/committer";
import { closeDb } from "@/lib/base/db/client";
import { makeWorkspace } from "@/test/support/fixtures";

export { expect };

export async function signIn(context: BrowserContext, userId: string) {
  const { token } = await startSession(userId, { ip: "127.0.0.1", userAgent: null });
  await context.addCookies([{ name: "hd_session", value: token, url: process.env.APP_URL }]);
}

interface Fixtures {
  /** Asking for it signs `page` in as the owner of a new workspace. */
  workspace: Awaited<ReturnType<typeof makeWorkspace>>;
  /** Console errors and uncaught exceptions so far. Asking for it fails the test unless it ends empty. */
  consoleErrors: string[];
}

export const test = base.extend<Fixtures, { database: void }>({
  baseURL: ({ browserName: _ }, use) => use(process.env.APP_URL),
  database: [
    async ({ browserName: _ }, use) => {
      await use();
      await Promise.all([closeAdmission(), closeDb()]);
    },
    { scope: "worker", auto: true },
  ],
  async workspace({ context }, use) {
    const workspace = await makeWorkspace();
    await signIn(context, workspace.owner.userId);
    await use(workspace);
  },
  async consoleErrors({ page }, use) {
    const errors: string[] = [];
    page.on(
      "console",
      (message) => message.type() === "error" && errors.push(`${page.url()}: ${message.text()}`),
    );
    page.on("pageerror", (error) => errors.push(`${page.url()}: ${error.message}`));
    await use(errors);
    expect(errors).toEqual([]);
  },
});
