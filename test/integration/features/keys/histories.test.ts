import fc from "fast-check";
import { expect, test } from "vitest";
import { db } from "@/lib/base/db/client";
import { AppError } from "@/lib/base/errors/app-error";
import { DAY_MS } from "@/lib/base/time/durations";
import { claimKey } from "@/lib/features/keys/claim-key";
import { createKey } from "@/lib/features/keys/create-key";
import { getKey, listKeys } from "@/lib/features/keys/read-keys";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { rotateKey } from "@/lib/features/keys/rotate-key";
import { updateKey } from "@/lib/features/keys/update-key";
import { actorOf, leak, momentBetween, noticesOf, OFFICE, THIEF } from "@/test/support/authority";
import { makeKey, makeMember, makeWorkspace } from "@/test/support/fixtures";

const RUNS = Number(process.env.HISTORY_RUNS ?? 12);
const SEED = Number(process.env.HISTORY_SEED ?? 13);

// Each ladder runs from tightest to loosest, so the test judges a change without the code under test.
const LADDERS = {
  credit_ceiling: [10, 500, null],
  ip_allowlist: [["203.0.113.0/28"], ["203.0.113.0/24"], []],
  expires_at: [...[5, 50].map((days) => new Date(Date.now() + days * DAY_MS).toISOString()), null],
  rate_limit: [{ limit: 5, window_seconds: 60 }, { limit: 50, window_seconds: 1 }, null],
};
const FIELDS = Object.keys(LADDERS);
const rung = (key, field) =>
  LADDERS[field].findIndex((value) => JSON.stringify(value) === JSON.stringify(key[field]));
const TIGHT = Object.fromEntries(FIELDS.map((field) => [field, LADDERS[field][1]]));

const often = (weight, value) => ({ weight, arbitrary: fc.constant(value) });
const step = fc.record({
  kind: fc.oneof(
    often(5, "create"),
    often(5, "edit"),
    often(3, "rotate"),
    often(1, "revoke"),
    often(1, "claim"),
    often(2, "leak"),
  ),
  who: fc.oneof(often(1, "owner"), often(1, "developer"), often(6, "key")),
  actor: fc.nat(),
  target: fc.option(fc.nat(), { freq: 2 }),
  scopes: fc.constantFrom(["admin"], ["scrape", "admin"], ["scrape"]),
  field: fc.constantFrom(...FIELDS, "scopes", "disabled"),
  level: fc.nat(2),
  ip: fc.constantFrom(OFFICE, THIEF),
});

function attempt(actor, target, { kind, scopes, field, level }, waiting) {
  const values = { scopes, disabled: level === 0 };
  switch (kind) {
    case "create":
      return createKey(actor, { name: "Made", mode: "live", scopes, ...TIGHT });
    case "edit":
      return updateKey(actor, target.id, { [field]: values[field] ?? LADDERS[field][level] });
    case "rotate":
      return rotateKey(actor, target.id, {
        expires_at: LADDERS.expires_at[level],
        grace_seconds: field === "disabled" ? 0 : null,
      });
    case "revoke":
      return revokeKey(actor, target.id);
    default:
      return claimKey(actor, waiting[0]?.id ?? target.id);
  }
}

/** Plays one history against Postgres, and keeps its own record of who made what and when. */
async function play(steps, seen) {
  const workspace = await makeWorkspace();
  const { owner } = workspace;
  const people = { owner, developer: await makeMember(workspace, "developer") };
  const first = await makeKey(workspace, { scopes: ["admin"], ...TIGHT });
  const held = [{ ...first, line: first.id, maker: null, madeAt: -1, changedThings: false, leaked: false }];
  const moments = [];
  const descends = (key, from) => key.maker !== null && (key.maker === from || descends(key.maker, from));

  for (const [index, choice] of steps.entries()) {
    moments.push(await momentBetween());
    const all = (await listKeys(owner, { limit: 100 })).data;
    const now = new Map(all.map((key) => [key.id, key]));
    const admins = held.filter(
      ({ id }) => now.get(id).status === "active" && now.get(id).scopes.includes("admin"),
    );
    const holder = choice.who === "key" ? admins[choice.actor % admins.length] : undefined;
    const target = choice.target === null && holder ? holder : held[(choice.target ?? 0) % held.length];

    if (choice.kind === "leak") {
      if (target.leaked) continue;
      target.leaked = true;
      // Either the source does not say when, or the key was published before an earlier step.
      const from = choice.level === 0 ? 0 : choice.actor % (index + 1);
      const incident = await leak(workspace, target, choice.level === 0 ? undefined : moments[from]);
      expect(incident.key_status).toBe("revoked");
      if (target.changedThings) {
        seen.alerts += 1;
        expect(incident.status).toBe("open");
        expect((await noticesOf(workspace, "key.leaked")).map(({ data }) => data.key_id)).toContain(
          target.id,
        );
      }
      const revokedAt = now.get(target.id).revoked_at;
      if (revokedAt && choice.level > 0 && revokedAt < moments[from]) continue;
      for (const made of held.filter((key) => key.madeAt >= from && descends(key, target))) {
        const { status, scopes } = await getKey(owner, made.id);
        if (!scopes.includes("admin")) continue;
        seen.contained += 1;
        expect(status, `${made.id}, made at step ${made.madeAt}`).not.toBe("active");
      }
      continue;
    }

    const actor = holder ? actorOf(workspace, holder, choice.ip) : (people[choice.who] ?? owner);
    const entries = () => db().auditEntry.count({ where: { workspaceId: workspace.id } });
    const entriesBefore = await entries();
    const result = await attempt(
      actor,
      target,
      choice,
      all.filter(({ status }) => status === "unclaimed"),
    ).catch((error) => {
      if (!(error instanceof AppError)) throw error;
      if (holder && error.code === "forbidden") {
        seen.refusals += 1;
        expect(target.line, "an admin key is refused only its own limits").toBe(holder.line);
      }
    });
    if (!result) continue;
    if (holder && (await entries()) > entriesBefore) holder.changedThings = true;
    if (result.secret) {
      const line = held.find(({ id }) => id === result.replaces)?.line ?? result.id;
      held.push({
        ...result,
        line,
        maker: holder ?? null,
        madeAt: index,
        changedThings: false,
        leaked: false,
      });
      expect(result.created_by_key).toBe(holder?.id ?? null);
    }
    if (holder?.line === target.line && ["edit", "rotate"].includes(choice.kind)) {
      const before = now.get(target.id);
      for (const field of FIELDS) expect(rung(result, field), field).toBeLessThanOrEqual(rung(before, field));
      expect(before.scopes).toEqual(expect.arrayContaining(result.scopes));
      expect(before.disabled && !result.disabled).toBe(false);
    }
  }
}

test(
  `no key loosens itself, no leaked key leaves a working admin key, and owners always hear (seed ${SEED})`,
  { timeout: RUNS * 20_000 },
  async () => {
    const seen = { refusals: 0, contained: 0, alerts: 0 };
    const history = fc.array(step, { minLength: 14, maxLength: 22 });
    await fc.assert(
      fc.asyncProperty(history, (steps) => play(steps, seen)),
      { seed: SEED, numRuns: RUNS, endOnFailure: true, unbiased: true },
    );
    for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThan(0);
  },
);
