import { db } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { describeDevice, type DeviceDescription } from "./describe-device";
import type { Person } from "./sessions";
import { cancelUnusedLinks } from "./unused-links";

export interface DeviceView extends DeviceDescription {
  id: string;
  is_current: boolean;
  ip: string | null;
  signed_in_at: string;
  last_seen_at: string;
}

/** This device first, then the most recently used. */
export async function listDevices(person: Person): Promise<DeviceView[]> {
  const sessions = await db().session.findMany({
    where: { userId: person.id, expiresAt: { gt: new Date() } },
    orderBy: { lastSeenAt: "desc" },
  });
  return sessions
    .map((session) => ({
      id: session.id,
      ...describeDevice(session.userAgent),
      is_current: session.id === person.sessionId,
      ip: session.ip,
      signed_in_at: session.createdAt.toISOString(),
      last_seen_at: session.lastSeenAt.toISOString(),
    }))
    .sort((a, b) => Number(b.is_current) - Number(a.is_current));
}

export async function signOutDevice(person: Person, deviceId: string): Promise<void> {
  const id = parseInput(objectId, deviceId);
  const { count } = await db().session.deleteMany({ where: { id, userId: person.id } });
  if (count === 0) throw notFound("device");
}

/** Also cancels unused sign-in links, with which a device that was signed out could come straight back. */
export async function signOutOtherDevices(person: Person): Promise<void> {
  await cancelUnusedLinks(person);
  await db().session.deleteMany({ where: { userId: person.id, id: { not: person.sessionId } } });
}
