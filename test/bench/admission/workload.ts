import { SERVICE_TOKEN } from "@/test/support/api-client";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { postRequest } from "./load";
import { listProjects, updateProject } from "@/lib/features/workspaces/projects";

export const KEYS = 1000;
export const WORKSPACES = 100;
export const CREDITS = 1_000_000_000;

/**
 * Keys with a ceiling, as the peer's have a quota, in the database that the settings name. With `budgeted`, each key and
 * each project also has a budget, and each request a tag.
 */
export async function seedWorkload({ budgeted = false } = {}) {
  const workspaces = [];
  const requests = [];
  const budget = budgeted ? { credits: CREDITS, period: "month" } : undefined;
  for (let n = 0; n < WORKSPACES; n++) {
    const workspace = await makeWorkspace({ credits: CREDITS });
    workspaces.push(workspace);
    if (budget)
      await updateProject(workspace.owner, (await listProjects(workspace.owner)).data[0].id, { budget });
  }
  for (let n = 0; n < KEYS; n++) {
    const { secret } = await makeKey(workspaces[n % WORKSPACES], { credit_ceiling: CREDITS, budget });
    const tag = budgeted ? `client-${n % 20}` : undefined;
    const body = { key: secret, scope: "scrape", ip: "203.0.113.7", cost: 1, tag };
    requests.push(postRequest("/v1/service/verify", body, { authorization: `Bearer ${SERVICE_TOKEN}` }));
  }
  return { workspaces, requests };
}
