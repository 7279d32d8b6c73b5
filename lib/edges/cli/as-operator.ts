import type { Operator } from "@/lib/features/operator/operator";

/** Runs a command as the operator. The database is loaded only now, so that `--help` stays quick. */
export async function asOperator(work: (operator: Operator) => Promise<void>): Promise<void> {
  const { withDatabase } = await import("./with-database");
  const { COMMAND_LINE } = await import("@/lib/features/operator/operator");
  await withDatabase(() => work(COMMAND_LINE));
}
