import { breakDownUsage } from "@/lib/features/usage/break-down-usage";
import { exportUsage } from "@/lib/features/usage/export-usage";
import { readFilterChoices } from "@/lib/features/usage/filter-choices";
import { compareUsage, readUsage } from "@/lib/features/usage/read-usage";
import { exportRequests } from "@/lib/features/usage/requests/export-requests";
import { getRequest } from "@/lib/features/usage/requests/get-request";
import { listRequests } from "@/lib/features/usage/requests/list-requests";
import { createKey } from "@/lib/features/keys/create-key";
import { makeRequest, readCsv } from "@/test/support/usage";
import type { Operation } from "../operation";

const newKey = ({ system }) => createKey(system, { name: "Matrix", mode: "live", scopes: ["scrape"] });
const request = async (workspace) => (await makeRequest(await newKey(workspace), { cost: 0 })).traceId;

async function usedKey(workspace) {
  const key = await newKey(workspace);
  await makeRequest(key, { cost: 0 });
  return key.id;
}

const ofKeys = {
  needs: ["usage.read"],
  target: usedKey,
  lists: true,
  liveOnly: true,
} satisfies Partial<Operation>;
const ofRequests = { needs: ["requests.read"], target: request } satisfies Partial<Operation>;

export const operations: Operation[] = [
  { name: "readUsage", needs: ["usage.read"], run: (actor) => readUsage(actor) },
  { name: "compareUsage", needs: ["usage.read"], run: (actor) => compareUsage(actor) },
  { name: "breakDownUsage", ...ofKeys, run: (actor) => breakDownUsage(actor) },
  { name: "exportUsage", ...ofKeys, run: (actor) => readCsv(exportUsage(actor)) },
  { name: "readFilterChoices", ...ofKeys, run: (actor, id) => readFilterChoices(actor, "live", id) },
  { name: "getRequest", ...ofRequests, run: getRequest },
  { name: "listRequests", ...ofRequests, lists: true, run: (actor) => listRequests(actor) },
  { name: "exportRequests", ...ofRequests, lists: true, run: (actor) => readCsv(exportRequests(actor)) },
];
