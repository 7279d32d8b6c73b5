import { admit } from "@/lib/features/admission/admit";
import { identifyKey } from "@/lib/features/admission/refusals";
import { chargeIdOf, newRequestId, traceIdOf } from "@/lib/base/tracing/request-id";
import { settle } from "@/lib/features/admission/settle";
import { AppError } from "@/lib/base/errors/app-error";

/** One request through real admission, as if it had been made at `at`. A refusal comes back as its `outcome`. */
export async function makeRequest(
  key,
  { at = Date.now(), outcome = "ok", latencyMs = 100, ...fields } = {} as Record<string, never>,
) {
  const id = newRequestId(new Date(at).getTime());
  const domain = fields.domain ?? "example.com";
  const ids = { traceId: traceIdOf(id), chargeId: chargeIdOf({ keyId: key.id, id }) };
  const request = {
    scope: "scrape",
    ip: "203.0.113.7",
    cost: 1,
    endpoint: "/v1/scrape",
    target: `https://${domain}/`,
    domain,
    ...fields,
  };
  try {
    await admit(
      { ...request, id, key: identifyKey(key.secret) },
      { kind: "pending", settleWithinMs: 600_000 },
    );
  } catch (error) {
    if (!(error instanceof AppError) || error.status >= 500) throw error;
    return { ...ids, outcome: error.code };
  }
  if (outcome !== "pending") await settle({ id, keyId: key.id, outcome, latencyMs });
  return { ...ids, outcome };
}

/** Rows of CSV that has no quoted cells, by column name. */
export async function readCsv(source: string | AsyncIterable<string>) {
  let text = "";
  for await (const chunk of typeof source === "string" ? [source] : source) text += chunk;
  const [header, ...lines] = text
    .trimEnd()
    .split("\r\n")
    .map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index]])));
}

export function sumOf(rows, field) {
  return rows.reduce((sum, row) => sum + Number(row[field]), 0);
}
