import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { packagePath } from "@/lib/base/config/package-files";
import { db } from "@/lib/base/db/client";
import { finishRotations } from "@/lib/features/rotation/finish-rotations";
import { startDueRotations } from "@/lib/features/rotation/start-due-rotations";
import { startVault } from "@/test/fakes/secret-stores/vault";
import { makeKey } from "@/test/support/fixtures";
import { backdate, backdateCalls, idOf } from "@/test/support/rotation";
import { button, inspect } from "../interface/page-steps";
import { screenshots } from "../support/screenshots";
import { expect, test } from "../support/test";

const PATH = "shop/production";

/** Runs the manual's example program, and collects the status and the key of each of its calls. */
function startProgram(vault) {
  const child = spawn(process.execPath, [packagePath("docs/examples/key-from-vault.mjs")], {
    env: {
      VAULT_ADDR: vault.url,
      VAULT_TOKEN: vault.addToken({ [`secret/data/${PATH}`]: ["read"] }),
      VAULT_SECRET: `secret/data/${PATH}`,
      HYPEDATA_URL: process.env.APP_URL,
      REREAD_MS: "2000",
      PAUSE_MS: "100",
    },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const calls = [];
  createInterface(child.stdout).on("line", (line) => {
    const [status, keyId] = line.split(" ");
    calls.push({ status, keyId, at: Date.now() });
  });
  return { calls, stop: () => child.kill() };
}

test("a program that reads its key from Vault lives through a scheduled rotation and a leak", async ({
  page,
  workspace,
  consoleErrors: _,
}) => {
  test.slow();
  const key = await makeKey(workspace, { name: "Shop backend", scopes: ["billing"] });
  await backdate(key, 45);
  const vault = await startVault();
  vault.put(PATH, { HYPEDATA_API_KEY: key.secret, DATABASE_PASSWORD: "kept" });
  const heldSecret = () => vault.read(PATH).HYPEDATA_API_KEY;
  const { calls, stop } = startProgram(vault);
  const dialog = page.getByRole("dialog");
  try {
    await test.step("an owner adds the destination", async () => {
      await page.goto(`/keys/${key.id}`);
      await button(page, "Add destination").click();
      await dialog.getByLabel("Address").fill(vault.url);
      await dialog.getByLabel("Token").fill(vault.addToken({ [`secret/data/${PATH}`]: ["read"] }));
      await dialog.getByLabel("Mount").fill("secret");
      await dialog.getByLabel("Path").fill(PATH);
      await dialog.getByLabel("Field").fill("HYPEDATA_API_KEY");
      await button(dialog, "Add destination").click();
      await expect(dialog.getByLabel("Token")).toHaveAccessibleDescription(/Vault refused the token/);
      await inspect(page, "destination-form");

      // The token is given exactly the policy that the form shows.
      const shown = await dialog.getByRole("group", { name: "Policy" }).innerText();
      const rules = [...shown.matchAll(/path "(.*)" { capabilities = (.*) }/g)];
      const token = vault.addToken(Object.fromEntries(rules.map(([, path, may]) => [path, JSON.parse(may)])));
      await dialog.getByLabel("Token").fill(token);
      await button(dialog, "Add destination").click();
      await expect(page.getByRole("list", { name: "Destinations" })).toContainText("Ready");
      expect(await page.content()).not.toContain(token);
      expect(vault.versionOf(PATH)).toBe(1);
    });

    await test.step("a scheduled rotation refuses no request", async () => {
      await button(page, "Set schedule").click();
      await dialog.getByLabel("Rotate this key").selectOption("Every 30 days");
      await expect(dialog.getByText("The key is already due")).toBeVisible();
      await button(dialog, "Save").click();
      await expect(page.getByText("Scheduled rotation: every 30 days")).toBeVisible();
      await startDueRotations();
      await expect.poll(() => calls.at(-1).keyId).not.toBe(key.id);
      await page.reload();
      await expect(page.getByText("The old key's one caller has moved")).toBeVisible();
      await expect(page.getByRole("list", { name: "Callers" })).toContainText("key-from-vault/1.0");
      await inspect(page, "automatic-rotation");
      await button(page, "Cancel rotation").click();
      await screenshots(page, "cancel-delivered-rotation");
      await button(dialog, "Cancel").click();

      await backdateCalls(key.id);
      await finishRotations();
      await page.reload();
      await expect(page.getByText(`Reason: Rotated to ${idOf(heldSecret())}`)).toBeVisible();
      const sofar = calls.length;
      await expect.poll(() => calls.length).toBeGreaterThan(sofar + 3);
      expect(new Set(calls.map(({ status }) => status))).toEqual(new Set(["200"]));
    });

    const report = (secret) => page.request.post("/v1/leaks/report", { data: { tokens: [secret] } });
    const openIncident = async (secret) => {
      const where = { keyId: idOf(secret) };
      await expect.poll(() => db().leak.count({ where })).toBe(1);
      await page.goto(`/leaks/${(await db().leak.findUniqueOrThrow({ where })).id}`);
    };

    await test.step("it is healthy within ten seconds of a leak", async () => {
      const leaked = heldSecret();
      const reportedAt = Date.now();
      await report(leaked);
      const recovery = () =>
        calls.find(({ status, keyId, at }) => at > reportedAt && status === "200" && keyId !== idOf(leaked));
      await expect.poll(recovery).toBeDefined();
      test.info().annotations.push({ type: "recovered", description: `${recovery().at - reportedAt} ms` });
      expect(recovery().at - reportedAt).toBeLessThan(10_000);
      expect(vault.read(PATH).DATABASE_PASSWORD).toBe("kept");

      await openIncident(leaked);
      await expect(page.getByRole("list", { name: "Deliveries" })).toContainText("Delivered");
      await expect(page.getByText("The old key's one caller has moved")).toBeVisible();
      await inspect(page, "leak-delivered");
    });

    await test.step("a second leak stops deliveries until an owner resumes them", async () => {
      const leaked = heldSecret();
      await report(leaked);
      await openIncident(leaked);
      await expect(page.getByRole("list", { name: "Deliveries" })).toContainText("may be publishing it");
      await expect(page.getByRole("list", { name: "Callers" })).toContainText("Still sends the old key");
      await screenshots(page, "leak-republished");
      expect(heldSecret()).toBe(leaked);

      await page.getByRole("link", { name: "Review destinations" }).click();
      await button(page, "Resume").click();
      await button(dialog, "Resume destination").click();
      await expect(page.getByRole("list", { name: "Destinations" })).toContainText("Out of date");
      await button(page, "Deliver the replacement").click();
      await button(dialog, "Deliver the replacement").click();
      await expect.poll(heldSecret).not.toBe(leaked);
      await expect.poll(() => calls.at(-1)).toMatchObject({ status: "200", keyId: idOf(heldSecret()) });
    });
  } finally {
    stop();
    await vault.close();
  }
});
