import { verify } from "node:crypto";
import { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import { AppError } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { digestsOfOurKeys, respondToLeak } from "../incidents/respond-to-leak";
import type { Sighting } from "../incidents/sighting";
import { commitLink } from "../sources/commit-link";
import { partnerKey } from "./partner-keys";

export const MAX_ALERT_BYTES = 8 * 2 ** 20;

const PARTNERS = {
  github: { name: "GitHub", keysSetting: "GITHUB_PUBLIC_KEYS_URL" },
  gitlab: { name: "GitLab", keysSetting: "GITLAB_PUBLIC_KEYS_URL" },
} as const;
export type Partner = keyof typeof PARTNERS;

const alerts = z.array(
  z.object({
    token: z.string(),
    type: z.string().nullish(),
    url: z.string().nullish(),
    source: z.string().nullish(),
  }),
);
type Alert = z.output<typeof alerts>[number];

/** The form that GitHub takes as feedback. GitLab ignores the body. */
export interface AlertFeedback {
  token_hash: string;
  token_type: string;
  label: "true_positive" | "false_positive";
}

function isSignedBy(key: string, body: Uint8Array, signature: string): boolean {
  try {
    return verify("sha256", body, key, Buffer.from(signature, "base64"));
  } catch {
    return false;
  }
}

async function checkSignature(partner: Partner, headers: Headers, body: Uint8Array): Promise<void> {
  const { name, keysSetting } = PARTNERS[partner];
  const settings = leakSettings();
  const baseUrl = settings[keysSetting];
  const identifier = headers.get(`${partner}-public-key-identifier`);
  const signature = headers.get(`${partner}-public-key-signature`);
  if (!identifier || !signature)
    throw new AppError("invalid_signature", `This alert is not signed by ${name}.`);
  if (!baseUrl)
    throw new AppError("not_configured", `This service is not set up to receive alerts from ${name}.`);

  const key = await partnerKey({ name: `${name}'s key list`, baseUrl }, identifier);
  if (!key || !isSignedBy(key, body, signature)) {
    throw new AppError("invalid_signature", `The signature does not match a key of ${name}'s.`);
  }
}

function readAlerts(body: Uint8Array): Alert[] {
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(body));
  } catch {
    throw new AppError("invalid_request", "The body is not JSON.");
  }
  return parseInput(alerts, json);
}

function sightingOf(partner: Partner, { url, source }: Alert): Sighting {
  const kind = source?.toLowerCase().replaceAll("_", " ");
  return {
    source: partner,
    foundBy: "partner_alert",
    title: `Secret scanning${kind ? ` (${kind})` : ""}`,
    url,
    diffUrl: url && commitLink(url),
  };
}

/** No time is signed, so an alert can be replayed; that adds nothing, as the same place counts once. */
export async function receivePartnerAlert(
  partner: Partner,
  headers: Headers,
  body: Uint8Array,
): Promise<AlertFeedback[]> {
  await checkSignature(partner, headers, body);
  const received = readAlerts(body).map((alert) => ({ ...alert, digest: sha256Hex(alert.token) }));
  const ours = await digestsOfOurKeys(received.map((alert) => alert.digest));
  for (const alert of received) {
    if (ours.has(alert.digest)) await respondToLeak(alert.digest, sightingOf(partner, alert));
  }
  return received.map(({ digest, type }) => ({
    token_hash: digest,
    token_type: type ?? "",
    label: ours.has(digest) ? "true_positive" : "false_positive",
  }));
}
