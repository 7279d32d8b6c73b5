import ipaddr from "ipaddr.js";
import { z } from "zod";
import { db } from "@/lib/base/db/client";
import { declareTask } from "@/lib/base/db/queue";
import { throttle } from "@/lib/base/db/throttle";
import { invalidFields } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { findKeys } from "@/lib/features/finder/find-keys";
import { digestsOfOurKeys, respondToLeak } from "../incidents/respond-to-leak";
import { MAX_URL_LENGTH, storableUrl } from "../incidents/storable-place";

const MAX_ENTRIES = 1000;
const MAX_ENTRY_LENGTH = 100_000;
const MAX_KEYS = 1000;
const REPORTS = { limit: 20, windowSeconds: 600, what: "leak reports" };

const entry = z.string().max(MAX_ENTRY_LENGTH);

export const leakReportSchema = z.strictObject({
  tokens: z
    .union([z.array(entry).max(MAX_ENTRIES), entry], {
      error: `Give up to ${MAX_ENTRIES} keys as a list, or as text of up to ${MAX_ENTRY_LENGTH} characters.`,
    })
    .describe("Keys, or text that holds them."),
  url: z.string().trim().max(MAX_URL_LENGTH).nullish().describe("Where they are published."),
});

interface Report {
  digests: string[];
  url: string | null;
}

export const leakReportTask = declareTask<Report>("leak-report");

/** One subscriber has a whole IPv6 /64. */
function reporter(ip: string | null): string {
  return ip?.includes(":") ? ipaddr.IPv6.networkAddressFromCIDR(`${ip}/64`).toString() : (ip ?? "unknown");
}

/** People paste addresses without their scheme. */
function withScheme(url: string | null | undefined): string | null | undefined {
  return url && /^[\w-]+(\.[\w-]+)+(\/|$)/.test(url) ? `https://${url}` : url;
}

/**
 * Takes a report from anyone. The keys are looked up later, on the queue, so neither the reply nor its timing says
 * whether one is real. An address that is no web address is dropped: the keys matter more.
 */
export async function reportLeak(input: unknown, ip: string | null): Promise<{ hadKeys: boolean }> {
  await throttle(reporter(ip), REPORTS);
  const { tokens, url } = parseInput(leakReportSchema, input);
  // Anyone can send this, so nothing in it is unpacked.
  const { findings } = await findKeys(`\n${[tokens].flat().join("\n\n")}`, {
    path: "",
    limits: { maxDepth: 0 },
  });
  const digests = findings.map((finding) => finding.sha256);
  if (digests.length > MAX_KEYS) throw invalidFields({ tokens: `Report up to ${MAX_KEYS} keys at a time.` });
  if (digests.length > 0) await leakReportTask.enqueue(db(), { digests, url: storableUrl(withScheme(url)) });
  return { hadKeys: digests.length > 0 };
}

export async function respondToReport({ digests, url }: Report): Promise<void> {
  for (const digest of await digestsOfOurKeys(digests)) {
    await respondToLeak(digest, { source: "report", foundBy: "report", url });
  }
}
