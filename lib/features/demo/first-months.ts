import { systemActor, type UserActor } from "@/lib/base/access/actor";
import { pricing } from "@/lib/base/config/pricing";
import { db } from "@/lib/base/db/client";
import { createKey, type CreateKeyInput } from "@/lib/features/keys/create-key";
import { warnOfExpiry } from "@/lib/features/keys/expiry/warn-of-expiry";
import type { KeyWithSecret } from "@/lib/features/keys/key-view";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { grantCredits } from "@/lib/features/ledger/grant-credits";
import { updateMonitorSettings } from "@/lib/features/monitors/settings";
import { createProject } from "@/lib/features/workspaces/projects";
import { removeMember } from "@/lib/features/workspaces/remove-member";
import { addMember, OFFICE_IP } from "./sample-team";
import type { Timeline } from "./timeline";
import type { Caller } from "./traffic";

const SHOPS = ["shop.example.com", "store.example.net", "market.example.org", "deals.example.com"];
const PAPERS = ["news.example.com", "blog.example.org", "reviews.example.net"];
// These networks are reserved for documentation.
const SERVERS = ["203.0.113.10", "203.0.113.11"];
const SERVER_NETWORK = ["203.0.113.0/28"];

type Habits = Partial<Caller> & { perHour: number };
export type Program = Caller & { key: KeyWithSecret };

/** Those whom the last week's story is about. */
export interface Cast {
  owner: UserActor;
  developer: UserActor;
  tracker: Program;
  storefront: Program;
  backfill: Program;
  alerts: Program;
  local: Program;
}

/** Creates a key, and starts a program that calls with it. */
async function launch(
  timeline: Timeline,
  creator: UserActor,
  input: Partial<CreateKeyInput> & { name: string },
  habits: Habits,
): Promise<Program> {
  const { scope = "scrape" } = habits;
  const key = await createKey(creator, { mode: "live", scopes: [scope], ...input });
  const usual = { cost: pricing().costs.fetch, medianMs: 620, domains: SHOPS, addresses: SERVERS };
  const program = { ...usual, ...habits, scope, key };
  timeline.add(program);
  return program;
}

export async function playFirstMonths(timeline: Timeline, owner: UserActor): Promise<Cast> {
  const { costs } = pricing();
  const operator = systemActor(owner.workspaceId, "command line");
  const production = { project_id: (await createProject(owner, { name: "Production" })).id };
  const guarded = { ...production, ip_allowlist: SERVER_NETWORK };
  await grantCredits(operator, { credits: 50_000, reason: "Welcome credits" });
  await createKey(owner, { name: "First experiment", mode: "live", scopes: ["scrape", "serp"] });

  await timeline.runUntil({ days: 97.2 });
  const developer = await addMember(owner, "developer");
  const contractor = await addMember(owner, "developer", "contractor@example.com");
  const research = { project_id: (await createProject(owner, { name: "Research" })).id };
  // Sample traffic ends where the demo begins, and that is no outage.
  await updateMonitorSettings(owner, { silence_min_requests: 250 });

  await timeline.runUntil({ days: 91.1 });
  const tracker = await launch(timeline, owner, { name: "Price tracker", ...guarded }, { perHour: 46 });
  const legacy = await launch(
    timeline,
    developer,
    { name: "Legacy importer", ...production },
    { perHour: 9 },
  );
  const rendered = { perHour: 7, cost: costs.render, medianMs: 2400 };
  const storefront = await launch(
    timeline,
    developer,
    { name: "Storefront renderer", ...guarded, rate_limit: { limit: 20 } },
    rendered,
  );
  const atDesk = { perHour: 3, medianMs: 6, addresses: [OFFICE_IP] };
  const local = await launch(
    timeline,
    developer,
    { name: "Local development", mode: "test", scopes: ["scrape", "parse", "jobs"] },
    atDesk,
  );

  await timeline.runUntil({ days: 76.9 });
  await addMember(owner, "viewer");
  const searches = { scope: "serp" as const, perHour: 6, cost: costs.search, medianMs: 900, domains: [""] };
  await launch(
    timeline,
    developer,
    { name: "Rank monitor", ...guarded, expires_at: timeline.daysAgo(-4.5) },
    searches,
  );
  const parses = { scope: "parse" as const, perHour: 14, cost: costs.parse, medianMs: 35, domains: [""] };
  await launch(
    timeline,
    contractor,
    { name: "Review parser", ...research, scopes: ["scrape", "parse", "stream"] },
    parses,
  );

  await timeline.runUntil({ days: 58.05 });
  legacy.perHour = 0;
  await revokeKey(owner, legacy.key.id, { reason: "The importer was retired" });
  const trialEnds = { expires_at: timeline.daysAgo(19) };
  const trial = await launch(
    timeline,
    owner,
    { name: "Partner trial", ...research, ...trialEnds },
    { perHour: 5, domains: PAPERS },
  );
  const oldTests = await launch(timeline, developer, { name: "Old test runner", mode: "test" }, atDesk);
  await createKey(developer, { name: "Workshop", mode: "test", scopes: ["scrape"], ...trialEnds });

  await timeline.runUntil({ days: 41.15 });
  const alerts = await launch(timeline, developer, { name: "Price alerts", ...production }, { perHour: 8 });
  const digest = await launch(
    timeline,
    developer,
    { name: "Weekly digest", ...research },
    { perHour: 4, domains: PAPERS },
  );
  await launch(
    timeline,
    owner,
    { name: "Spreadsheet import", ...research },
    { perHour: 2, inQuery: true, addresses: [OFFICE_IP] },
  );
  oldTests.perHour = 0;
  await revokeKey(owner, oldTests.key.id, { reason: "Moved to the new pipeline" });
  await launch(
    timeline,
    developer,
    { name: "Continuous integration", mode: "test" },
    { perHour: 5, medianMs: 6 },
  );

  await timeline.runUntil({ days: 24.9 });
  await warnOfExpiry();
  const archive = { perHour: 13, domains: PAPERS, medianMs: 840 };
  const backfill = await launch(
    timeline,
    developer,
    { name: "Archive backfill", ...guarded, ...research, credit_ceiling: 20_000 },
    archive,
  );
  await grantCredits(operator, { credits: 25_000, reason: "Credits for the archive backfill" });

  await timeline.runUntil({ days: 19 });
  trial.perHour = 0;
  await warnOfExpiry();

  await timeline.runUntil({ days: 11.1 });
  const { id } = await db().membership.findFirstOrThrow({ where: { userId: contractor.userId } });
  await removeMember(owner, id);
  digest.perHour = 0;
  await updateKey(owner, digest.key.id, { disabled: true });
  const staging = await createKey(developer, { name: "Staging", mode: "test", scopes: ["scrape", "serp"] });
  await updateKey(developer, staging.id, { disabled: true });
  return { owner, developer, tracker, storefront, backfill, alerts, local };
}
