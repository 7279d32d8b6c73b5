import { cookies } from "next/headers";
import { CHOICE_COOKIE_OPTIONS, WORKSPACE_COOKIE } from "./cookies";

/** Makes this browser open `workspaceId`, or with null the person's first workspace. */
export async function chooseWorkspace(workspaceId: string | null): Promise<void> {
  const jar = await cookies();
  if (workspaceId) jar.set(WORKSPACE_COOKIE, workspaceId, CHOICE_COOKIE_OPTIONS);
  else jar.delete(WORKSPACE_COOKIE);
}
