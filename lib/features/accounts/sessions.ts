import type { Role } from "@/lib/base/access/actor";
import { db } from "@/lib/base/db/client";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { newId, randomLettersAndDigits } from "@/lib/base/secrets/random";

export const SESSION_SECONDS = 30 * 24 * 60 * 60;
const LAST_SEEN_PRECISION_MS = 5 * 60_000;
export const MAX_USER_AGENT_LENGTH = 400;
export const MAX_DEVICES = 100;

export interface Device {
  ip: string | null;
  userAgent: string | null;
}

export interface JoinedWorkspace {
  id: string;
  name: string;
  role: Role;
  require_two_step: boolean;
  is_sample: boolean;
}

/** Someone signed in, whatever the workspace. Operations on their own account take this in place of an actor. */
export interface Person {
  id: string;
  email: string;
  name: string | null;
  sessionId: string;
  ip: string | null;
  /** The browser's header when this device signed in. */
  userAgent: string | null;
  /** `due` until this device has given a code. */
  twoStep: "off" | "due" | "passed";
  /** In the order they were joined. */
  workspaces: JoinedWorkspace[];
}

/** Signs a device in. The token is for its cookie; only a digest is stored. */
export async function startSession(
  userId: string,
  device: Device,
  method?: string,
): Promise<{ token: string; expiresAt: Date }> {
  const token = randomLettersAndDigits(43);
  const expiresAt = new Date(Date.now() + SESSION_SECONDS * 1000);
  await db().session.create({
    data: {
      id: newId("ses"),
      tokenDigest: sha256Hex(token),
      userId,
      method,
      ip: device.ip,
      userAgent: device.userAgent?.slice(0, MAX_USER_AGENT_LENGTH),
      expiresAt,
    },
  });
  await db().$executeRaw`
    DELETE FROM sessions WHERE id IN (
      SELECT id FROM sessions WHERE user_id = ${userId} ORDER BY last_seen_at DESC OFFSET ${MAX_DEVICES})`;
  return { token, expiresAt };
}

export async function endSession(token: string): Promise<void> {
  await db().session.deleteMany({ where: { tokenDigest: sha256Hex(token) } });
}

/** Reads the session, two-step state, memberships and roles afresh, so a change holds on the next request. */
export async function findPerson(token: string | undefined, ip: string | null): Promise<Person | null> {
  if (!token) return null;
  const session = await db().session.findUnique({
    where: { tokenDigest: sha256Hex(token), expiresAt: { gt: new Date() } },
    include: {
      user: {
        include: {
          twoStep: { select: { confirmedAt: true } },
          memberships: {
            where: { workspace: { deletedAt: null } },
            include: { workspace: true },
            orderBy: [{ createdAt: "asc" }, { id: "asc" }],
          },
        },
      },
    },
  });
  if (!session) return null;
  if (session.ip !== ip || Date.now() - session.lastSeenAt.getTime() > LAST_SEEN_PRECISION_MS) {
    await db().session.updateMany({ where: { id: session.id }, data: { ip, lastSeenAt: new Date() } });
  }
  const { id, email, name, twoStep, memberships } = session.user;
  return {
    id,
    email,
    name,
    sessionId: session.id,
    ip,
    userAgent: session.userAgent,
    twoStep: !twoStep?.confirmedAt ? "off" : session.twoStepPassedAt ? "passed" : "due",
    workspaces: memberships.map(({ workspace, role }) => ({
      id: workspace.id,
      name: workspace.name,
      role,
      require_two_step: workspace.requireTwoStep,
      is_sample: workspace.isSample,
    })),
  };
}
