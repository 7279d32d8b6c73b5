import { z } from "zod";
import { db } from "@/lib/base/db/client";
import { lineOfText } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import type { Person } from "./sessions";

export const personName = lineOfText(80);

const profileInput = z.strictObject({
  name: z.preprocess(
    (name) => (typeof name === "string" && !name.trim() ? null : name),
    personName.nullable(),
  ),
});

/** A blank name removes it. */
export async function updateProfile(person: Person, input: unknown): Promise<void> {
  await db().user.update({ where: { id: person.id }, data: parseInput(profileInput, input) });
}

export function countRecoveryCodes(person: Person): Promise<number> {
  return db().recoveryCode.count({ where: { userId: person.id } });
}
