import { log } from "@/lib/base/log/logger";
import { findKeys, type FindOptions } from "@/lib/features/finder/find-keys";
import type { Finding, Skipped } from "@/lib/features/finder/finding";
import { digestsOfOurKeys, respondToLeak } from "../incidents/respond-to-leak";
import type { Origin } from "../incidents/sighting";
import type { Content, InspectOptions, Place } from "../sources/source";

/** Tracing comes before the alert that it improves, and so must not hold up the revocation for long. */
const TRACE_TIMEOUT_MS = 5000;
const PLACES_PER_KEY = 5;

async function traced(digest: string, options: InspectOptions): Promise<Place> {
  try {
    return (await options.trace?.(digest, AbortSignal.timeout(TRACE_TIMEOUT_MS))) ?? {};
  } catch (error) {
    log.info({ err: error }, "could not trace where a leaked key was added");
    return {};
  }
}

async function respondToFinding(
  origin: Origin,
  finding: Finding,
  place: Place,
  options: InspectOptions,
): Promise<void> {
  const inFileItself = finding.path === place.path;
  await respondToLeak(finding.sha256, {
    ...origin,
    ...place,
    ...(await traced(finding.sha256, options)),
    url: place.url && options.linksToLines && inFileItself ? `${place.url}#L${finding.line}` : place.url,
    path: finding.path,
    line: options.hasNoLines ? null : finding.line,
    context: finding.context,
  });
}

/** Runs the finder over `content` and responds to our keys in it. Returns what could not be read. */
export async function inspectContent(
  origin: Origin,
  content: Content,
  place: Place,
  options: InspectOptions & Pick<FindOptions, "signal" | "limits"> = {},
): Promise<Skipped[]> {
  const { findings, skipped, sourceError } = await findKeys(content, {
    path: place.path ?? "",
    signal: options.signal,
    limits: options.limits,
  });
  const ours = await digestsOfOurKeys(findings.map((finding) => finding.sha256));
  const places = new Map<string, number>();
  for (const finding of findings) {
    const earlier = places.get(finding.sha256) ?? 0;
    if (!ours.has(finding.sha256) || earlier >= PLACES_PER_KEY) continue;
    places.set(finding.sha256, earlier + 1);
    await respondToFinding(origin, finding, place, options);
  }
  // Only now, so that a download that breaks off still costs the keys it has shown.
  if (sourceError) throw sourceError;
  return skipped;
}
