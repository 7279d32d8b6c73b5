import type { Tx } from "@/lib/base/db/client";
import { readWallet } from "@/lib/features/ledger/wallet";
import type { EventType } from "@/lib/features/notifications/events";
import type { Notice } from "@/lib/features/notifications/notice";
import { notify, ownerAddresses } from "@/lib/features/notifications/notify";
import { accountOf, isDeleted } from "../account";
import { mailFinance } from "../finance/mail-finance";
import type { Trouble } from "./troubles";

const EVENT_OF: Record<Trouble["kind"], EventType> = {
  low: "balance.low",
  empty: "balance.empty",
  renewal_failed: "payment.failed",
  payment_failed: "payment.failed",
  auto_top_up_paused: "payment.failed",
  cap_reached: "payment.failed",
};

export async function sendNotice(tx: Tx, notice: Omit<Notice, "path" | "action">): Promise<void> {
  const { workspaceId, type, title, body, facts } = notice;
  if (await isDeleted(tx, workspaceId)) return;
  if (!(await notify(tx, { ...notice, path: "/billing", action: "Open Billing" }))) return;
  // The finance address hears of a payment that succeeded through its invoice.
  const { financeEmail } = await accountOf(tx, workspaceId);
  if (!financeEmail || type === "payment.succeeded") return;
  if ((await ownerAddresses(tx, workspaceId)).includes(financeEmail)) return;
  await mailFinance(tx, workspaceId, { heading: title, paragraphs: [body], facts });
}

/** Callers send it on a change of state that they hold a lock on, which is what makes it once. */
export async function sendAlert(
  tx: Tx,
  workspaceId: string,
  { kind, severity, title, detail }: Trouble,
): Promise<void> {
  const { balance } = await readWallet(tx, workspaceId);
  const data = { reason: kind, balance };
  await sendNotice(tx, { workspaceId, type: EVENT_OF[kind], severity, title, body: detail, data });
}
