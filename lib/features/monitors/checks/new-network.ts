import { DAY_MS } from "@/lib/base/time/durations";
import { ceilToQuarter } from "@/lib/features/usage/storage/layout";
import { openAlert, readSlots, type Family } from "../family";
import { HOLD, inWords, over, type Check, type Survey } from "./check";

const NEW_FOR_MS = DAY_MS;
const VOLUME_WINDOW_MS = 30 * DAY_MS;
/** A key on phones or serverless hosts meets new networks all the time. */
const ROAMING_ABOVE = 50;
const NAMED_NETWORKS = 5;

interface Networks {
  budgetId: string;
  known: number;
  fresh: number;
  named: string[];
}

/** Networks that an owner has marked as expected are no longer new. */
function newSince({ alerts }: Family, now: Date): string {
  const dismissals = alerts.map(
    ({ kind, dismissedAt }) => (kind === "new_network" && dismissedAt?.getTime()) || 0,
  );
  return new Date(Math.max(now.getTime() - NEW_FOR_MS, ...dismissals)).toISOString();
}

/** Networks seen on a key family's first day count as its usual ones, and never raise an alert. */
async function readNewNetworks({ tx, now }: Survey, families: Family[]): Promise<Map<string, Networks>> {
  const rows = await tx.$queryRaw<Networks[]>`
    WITH asked AS (
      SELECT * FROM unnest(${families.map(({ budgetId }) => budgetId)}::text[],
        ${families.map((family) => newSince(family, now))}::timestamptz[]) asked (budget_id, since)
      WHERE budget_id IN (
        SELECT k.budget_id FROM key_addresses a JOIN api_keys k ON k.id = a.key_id
        WHERE a.first_seen_at > ${new Date(now.getTime() - NEW_FOR_MS)}
          AND k.budget_id = ANY (${families.map(({ budgetId }) => budgetId)}::text[]))
    ), networks AS (
      SELECT budget_id, network(set_masklen(a.ip, CASE family(a.ip) WHEN 4 THEN 24 ELSE 48 END)) AS network,
        min(a.first_seen_at) AS first_seen_at,
        min(a.first_seen_at) > greatest(since,
          min(min(a.first_seen_at)) OVER (PARTITION BY budget_id) + interval '24 hours') AS is_new
      FROM asked JOIN api_keys k USING (budget_id) JOIN key_addresses a ON a.key_id = k.id
      GROUP BY 1, 2, since
    )
    SELECT budget_id AS "budgetId", count(*) FILTER (WHERE NOT is_new)::int AS known,
      count(*) FILTER (WHERE is_new)::int AS fresh,
      (array_agg(network::text ORDER BY first_seen_at, network) FILTER (WHERE is_new))[1:${NAMED_NETWORKS}::int] AS named
    FROM networks GROUP BY 1 HAVING bool_or(is_new)`;
  return new Map(rows.map((row) => [row.budgetId, row]));
}

function describe({ named, fresh }: Networks): string {
  const more = fresh > named.length ? ` and ${inWords(fresh - named.length)} more` : "";
  return `It was called from ${named.join(", ")}${more}, where it had not been seen before.`;
}

export const newNetwork: Check = {
  kind: "new_network",
  isOn: (settings) => settings.network_enabled,
  async prepare(survey, families) {
    const found = await readNewNetworks(survey, families);
    const starting = families.filter(
      (family) =>
        !openAlert(family, "new_network") && (found.get(family.budgetId)?.known ?? Infinity) <= ROAMING_ABOVE,
    );
    const end = ceilToQuarter(survey.now.getTime() + 1);
    const volumes = await readSlots(survey, starting, "requests", [end - VOLUME_WINDOW_MS, end]);
    return (family) => {
      const alert = openAlert(family, "new_network");
      const networks = found.get(family.budgetId);
      if (alert?.dismissedAt) return over("dismissed");
      if (!networks) return over("recovered");
      if (!alert && (volumes.get(family)?.[0] ?? 0) < survey.settings.network_min_requests) return HOLD;
      return {
        state: "breach",
        detail: describe(networks),
        observed: networks.fresh,
        reference: networks.known,
      };
    };
  },
};
