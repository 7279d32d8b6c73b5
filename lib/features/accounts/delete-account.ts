import { z } from "zod";
import { actorIn } from "@/lib/base/access/actor";
import { db, inOneTransaction, type Tx } from "@/lib/base/db/client";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import { parseInput } from "@/lib/base/input/parse-input";
import { INBOX_DAYS } from "@/lib/features/notifications/prune-notifications";
import { queueMail } from "@/lib/features/notifications/queue-mail";
import { deleteWorkspace } from "@/lib/features/workspaces/delete-workspace";
import { lockPerson } from "@/lib/features/workspaces/lock-person";
import { leaveWorkspace } from "@/lib/features/workspaces/remove-member";
import { lockTeam } from "@/lib/features/workspaces/team-transaction";
import type { JoinedWorkspace, Person } from "./sessions";
import { withCode } from "./two-step/with-code";

/** Shown before an account is deleted, and mailed afterwards. */
export const WHAT_IS_KEPT = [
  "Workspaces' audit logs keep your address and IP address beside what you did. They are those workspaces' security record, and cannot be edited.",
  "Invoices, the ledger and usage totals are kept as financial records.",
  "A one-way hash of your address is kept, so that free credits are given to it only once.",
  `Notifications that name you are removed within ${INBOX_DAYS} days.`,
];

const deleteInput = z.strictObject({
  confirm_email: z.string().trim().toLowerCase().max(254),
  /** Required of someone who has two-step sign-in. */
  code: z.string().optional(),
});

export interface AffectedWorkspace extends Pick<JoinedWorkspace, "id" | "name" | "role"> {
  /**
   * `deleted` when the person is its only member, and `left` when it goes on without them. It `needs_owner` when they
   * are the only owner of a team, which stops the account from being deleted.
   */
  fate: "deleted" | "left" | "needs_owner";
  balance: number;
}

/** What deleting the account would do to each of the person's workspaces. */
export async function previewAccountDeletion(person: Person, tx: Tx = db()): Promise<AffectedWorkspace[]> {
  return tx.$queryRaw<AffectedWorkspace[]>`
    SELECT w.id, w.name, mine.role::text, balance::float8,
      CASE WHEN others = 0 THEN 'deleted' WHEN other_owners = 0 THEN 'needs_owner' ELSE 'left' END AS fate
    FROM memberships mine JOIN workspaces w ON w.id = mine.workspace_id JOIN wallets USING (workspace_id), LATERAL (
      SELECT count(*) AS others, count(*) FILTER (WHERE role = 'owner') AS other_owners
      FROM memberships WHERE workspace_id = w.id AND id <> mine.id
    ) team
    WHERE mine.user_id = ${person.id} ORDER BY w.id`;
}

async function leaveEveryWorkspace(tx: Tx, person: Person): Promise<void> {
  await lockPerson(tx, person.id);
  // Locked in the order of their ids and then read again, so that nobody joins or steps down after the check.
  for (const { id } of await previewAccountDeletion(person, tx)) await lockTeam(tx, id);
  const workspaces = await previewAccountDeletion(person, tx);
  const needy = workspaces.filter(({ fate }) => fate === "needs_owner").map(({ name }) => name);
  if (needy.length > 0) {
    const names = new Intl.ListFormat("en").format(needy);
    throw new AppError(
      "conflict",
      `You are the only owner of ${names}. First make another member an owner, or delete the workspace.`,
    );
  }
  for (const workspace of workspaces) {
    const actor = actorIn(person, workspace);
    await (workspace.fate === "deleted"
      ? deleteWorkspace(actor, { confirm_name: workspace.name })
      : leaveWorkspace(actor));
  }
}

/** The row stays, emptied, so that the keys this person made are still listed as a former member's. */
async function erasePerson(tx: Tx, { id: userId, email }: Person): Promise<void> {
  const where = { userId };
  await tx.session.deleteMany({ where });
  await tx.providerAccount.deleteMany({ where });
  await tx.twoStep.deleteMany({ where });
  await tx.knownDevice.deleteMany({ where });
  await tx.accountEvent.deleteMany({ where });
  await tx.notificationRead.deleteMany({ where });
  await tx.loginLink.deleteMany({ where: { email } });
  await tx.invitation.deleteMany({ where: { email } });
  await tx.user.update({
    where: { id: userId },
    // The domain .invalid is reserved, so no mailbox can ever sign in to this row.
    data: {
      email: `${userId.toLowerCase()}@deleted.invalid`,
      name: null,
      image: null,
      deletedAt: new Date(),
    },
  });
}

/** All or nothing. Signing in with the same address afterwards starts a new account that has none of the old one's access. */
export async function deleteAccount(person: Person, input: unknown): Promise<void> {
  const { confirm_email: typed, code } = parseInput(deleteInput, input);
  if (typed !== person.email)
    throw invalidFields({ confirm_email: "This is not your account's email address." });
  if (person.twoStep !== "off") await withCode(person, { code }, "on", () => Promise.resolve());
  await inOneTransaction(async (tx) => {
    await leaveEveryWorkspace(tx, person);
    await erasePerson(tx, person);
    const heading = "Your Hypedata account was deleted";
    const erased =
      "Your profile, sign-in methods, devices and security history are erased. Some records remain:";
    await queueMail(tx, {
      to: person.email,
      subject: heading,
      heading,
      paragraphs: [erased, ...WHAT_IS_KEPT],
    });
  });
}
