"use server";

import { headers } from "next/headers";
import { textOf } from "@/components/forms/text-of";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { callerAddress } from "@/lib/edges/dashboard/current-person";
import { runPublicAction } from "@/lib/edges/dashboard/run-action";
import { invalidFields } from "@/lib/base/errors/app-error";
import { reportLeak } from "@/lib/features/leaks/reports/report-leak";

export async function reportLeakAction(form: FormData): Promise<ActionResult> {
  return runPublicAction(
    async () => {
      const report = { tokens: textOf(form, "tokens"), url: textOf(form, "url") };
      const { hadKeys } = await reportLeak(report, callerAddress(await headers()));
      if (!hadKeys)
        throw invalidFields({
          tokens: "No complete key was found. A key is hd_live_ followed by 32 characters.",
        });
    },
    { revalidate: false },
  );
}
