import { cache } from "react";
import { requireMember } from "@/lib/edges/dashboard/require-member";
import { readSuspension, type Suspension } from "@/lib/features/workspaces/suspension";

/** The layout and the page both ask, and share one query. */
export const currentSuspension = cache(async (): Promise<Suspension | null> =>
  readSuspension((await requireMember()).actor),
);
