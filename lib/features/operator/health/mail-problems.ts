import { serverSettings } from "@/lib/base/config/server";
import { signInSettings } from "@/lib/base/config/sign-in";
import { transaction } from "@/lib/base/db/client";
import { HOUR_MS } from "@/lib/base/time/durations";
import { queueMail } from "@/lib/features/notifications/queue-mail";
import { findProblems, type Problem } from "./find-problems";
import { readHealth } from "./read-health";

/** A problem must stay away this long before its return is news, so that one which comes and goes is mailed once. */
const FORGET_AFTER_MS = 6 * HOUR_MS;

/** Sends each operator one mail about the problems that they have not been told of, and returns those problems. */
export async function mailNewProblems(): Promise<Problem[]> {
  const operators = new Set(signInSettings().OPERATOR_EMAILS);
  if (operators.size === 0) return [];
  const problems = findProblems(await readHealth());
  const lastSeenAt = new Date();
  return transaction(async (tx) => {
    await tx.operatorAlert.updateMany({
      where: { id: { in: problems.map(({ id }) => id) } },
      data: { lastSeenAt },
    });
    await tx.operatorAlert.deleteMany({
      where: { lastSeenAt: { lt: new Date(Date.now() - FORGET_AFTER_MS) } },
    });
    // Of two runs at once, only the one that inserts a problem's row mails it.
    const added = await tx.operatorAlert.createManyAndReturn({
      data: problems.map(({ id }) => ({ id, lastSeenAt })),
      skipDuplicates: true,
    });
    const news = problems.filter((problem) => added.some(({ id }) => id === problem.id));
    const heading = news.length === 1 ? news[0]?.title : `${news.length} problems need your attention`;
    for (const to of news.length > 0 ? operators : []) {
      await queueMail(tx, {
        to,
        subject: `Hypedata: ${heading}`,
        heading: "Your installation needs attention",
        paragraphs: news.map(({ title, advice }) => `${title}. ${advice}`),
        // The back office itself is a 404 to someone who is signed out.
        button: {
          label: "Open the back office",
          url: `${serverSettings().APP_URL}/sign-in?next=/operator/health`,
        },
        footer: "You get this because you are in OPERATOR_EMAILS. Each problem is mailed once.",
      });
    }
    return news;
  });
}
