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

export interface AccountSecurity {
  /** The providers this person has signed in with, such as `github`. */
  providers: string[];
  recovery_codes_left: number;
}

export async function getAccountSecurity(person: Person): Promise<AccountSecurity> {
  const where = { userId: person.id };
  const [accounts, codes] = await Promise.all([
    db().providerAccount.groupBy({ by: ["provider"], where }),
    db().recoveryCode.count({ where }),
  ]);
  return { providers: accounts.map(({ provider }) => provider), recovery_codes_left: codes };
}
