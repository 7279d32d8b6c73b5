import { checkStripe } from "@/lib/features/billing/stripe/check-stripe";
import { checkLeakSources } from "@/lib/features/leaks/scanning/check-sources";
import { verifyMailServer } from "@/lib/base/mail/send-mail";
import { checkModel } from "@/lib/features/scraping/ai-parser/check-model";
import { checkChromium, checkProxies, checkSearxng } from "@/lib/features/scraping/check-services";
import { describeFeature, FEATURE_NAMES, type FeatureName } from "../features";
import type { StatusLine } from "../status-lines";
import { attempt, type Probe, type ProbeResult } from "./attempt";
import { probeSignIn } from "./probe-sign-in";

async function probeMail(): Promise<ProbeResult> {
  await verifyMailServer();
  return { status: "ok", detail: `${describeFeature("Mail").detail} accepts us. Nothing was sent.` };
}

async function probeStripe(): Promise<ProbeResult> {
  const { status, message } = await checkStripe();
  return { status, detail: message };
}

async function probeLeakSources(hasTables: boolean): Promise<ProbeResult | ProbeResult[]> {
  if (!hasTables) return { status: "warning", detail: "Not checked until the database is ready." };
  return (await checkLeakSources()).map(({ source, problem }) => ({
    name: `Leak source ${source}`,
    status: problem ? "failed" : "ok",
    detail: problem ?? "It answers and accepts us.",
  }));
}

function unnamed({ status, detail }: ProbeResult): ProbeResult {
  return { status, detail };
}

/** Tries each feature that is on, all at once. One that is off is never contacted. */
export async function probeFeatures(hasTables: boolean): Promise<StatusLine[]> {
  const probes: Partial<Record<FeatureName, [settings: string, Probe]>> = {
    Mail: ["SMTP_URL", probeMail],
    "Sign-in buttons": ["the AUTH_GITHUB and AUTH_GOOGLE settings", probeSignIn],
    Payments: ["STRIPE_SECRET_KEY", probeStripe],
    "Leak scanning": ["the sources in LEAK_SOURCES", () => probeLeakSources(hasTables)],
    Rendering: ["CHROMIUM_PATH", () => checkChromium().then(unnamed)],
    Proxies: ["the PROXY settings", checkProxies],
    Search: ["SEARXNG_URL", () => checkSearxng().then(unnamed)],
    "AI parser": ["the PARSER_MODEL settings", checkModel],
  };
  const findings = FEATURE_NAMES.map((name) => {
    const [settings = "its setting", probe] = probes[name] ?? [];
    return attempt(name, `Check ${settings}.`, () => {
      const described = describeFeature(name);
      return described.status !== "off" && probe ? probe() : described;
    });
  });
  return (await Promise.all(findings)).flat();
}
