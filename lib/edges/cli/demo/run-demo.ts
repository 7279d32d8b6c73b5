import type { Command } from "commander";
import { createLoginLink, LOGIN_LINK_MINUTES } from "@/lib/features/accounts/create-login-link";
import { applySettings } from "@/lib/base/config/define-settings";
import { serverSettings } from "@/lib/base/config/server";
import { dataFolder } from "@/lib/base/db/embedded/data-folder";
import { seedOtherCustomers } from "@/lib/features/demo/other-customers";
import { admitSampleOperator, SAMPLE_OPERATOR } from "@/lib/features/demo/sample-operator";
import { SAMPLE_ADDRESSES } from "@/lib/features/demo/sample-team";
import { seedSample } from "@/lib/features/demo/seed-sample";
import { LOGGED_DAYS } from "@/lib/features/demo/traffic";
import { freePort } from "@/lib/base/network/free-port";
import { paint } from "../status-lines";
import { printResult, wantsJson } from "../output";
import { runServer } from "../run-server";
import { markSeeded, openDemoFolder } from "./demo-folder";
import { isolateSettings } from "./isolate-settings";
import { openBrowser } from "./open-browser";

export interface DemoOptions {
  reset?: boolean;
  open: boolean;
}

interface Welcome {
  url: string;
  sign_in_url: string;
  data_dir: string;
  /** A sign-in link for the sample operator, and the two-step code that it asks for. */
  back_office: { url: string; code: string };
  /** Only on the run that made it, since a secret is not kept. */
  test_key: string | null;
}

function describeWelcome({
  url,
  sign_in_url: link,
  data_dir: folder,
  test_key: key,
  back_office: office,
}: Welcome): string {
  const { owner, developer, viewer } = SAMPLE_ADDRESSES;
  const curl = `curl -H "Authorization: Bearer ${key}" "${url}/v1/scrape?url=https://example.com"`;
  return [
    paint("bold", `The Hypedata demo is ready at ${url}`),
    `Sign in as ${owner}. The link works once, within ${LOGIN_LINK_MINUTES} minutes:\n  ${paint("cyan", link)}`,
    key && `Call the API with a sample test key, then find the request in test mode:\n  ${curl}`,
    `See the back office as ${SAMPLE_OPERATOR}. When it asks for a code, enter ${office.code}:\n  ${paint("cyan", office.url)}`,
    `For another role, sign in as ${developer} or ${viewer}: the link appears here.\n` +
      `The sample data is in ${folder}; --reset starts over.\n` +
      "Your own database, mail, Stripe and leak sources are not used. Ctrl-C stops the demo.",
  ]
    .filter(Boolean)
    .join("\n\n");
}

export async function runDemo({ reset = false, open }: DemoOptions, command: Command): Promise<void> {
  const folder = `${dataFolder()}-demo`;
  const desktop = { ...process.env };
  isolateSettings();
  applySettings({
    DATA_DIR: folder,
    REQUEST_LOG_DAYS: String(LOGGED_DAYS),
    OPERATOR_EMAILS: SAMPLE_OPERATOR,
  });
  // The real server may be running beside it.
  if (!process.env.PORT?.trim()) applySettings({ PORT: String(await freePort(serverSettings().PORT)) });
  const { isEmpty } = await openDemoFolder(folder, reset);

  let testKey: string | null = null;
  async function seed(): Promise<void> {
    process.stderr.write("Making 90 days of sample data…\n");
    ({ testKey } = await seedSample());
    await seedOtherCustomers();
    markSeeded(folder);
  }
  async function welcome(): Promise<void> {
    const link = await createLoginLink(SAMPLE_ADDRESSES.owner);
    const value = {
      url: serverSettings().APP_URL,
      sign_in_url: link,
      data_dir: folder,
      test_key: testKey,
      back_office: await admitSampleOperator(),
    };
    printResult(command, value, describeWelcome(value));
    if (open && !wantsJson(command)) openBrowser(link, desktop);
  }
  await runServer({ role: "all", dev: false }, welcome, isEmpty ? seed : undefined);
}
