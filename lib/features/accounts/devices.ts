import Bowser from "bowser";
import { db } from "@/lib/base/db/client";
import { notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import type { Person } from "./sessions";

export interface DeviceView {
  id: string;
  /** Such as "Firefox on macOS". */
  name: string;
  is_mobile: boolean;
  is_current: boolean;
  ip: string | null;
  signed_in_at: string;
  last_seen_at: string;
}

function describe(userAgent: string | null): Pick<DeviceView, "name" | "is_mobile"> {
  const parsed = userAgent ? Bowser.parse(userAgent) : null;
  return {
    name: [parsed?.browser.name || "Unknown browser", parsed?.os.name].filter(Boolean).join(" on "),
    is_mobile: parsed?.platform.type === "mobile",
  };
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
      ...describe(session.userAgent),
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

export async function signOutOtherDevices(person: Person): Promise<void> {
  await db().session.deleteMany({ where: { userId: person.id, id: { not: person.sessionId } } });
}
