"use client";

import { useRouter } from "next/navigation";
import { use, useEffect, useTransition } from "react";
import { toast } from "sonner";
import { browserHolds, TabChoicesContext } from "./tab-choices";

const RECONNECTING = "reconnecting";
const LONGEST_ANSWER_MS = 10_000;

/** A refresh that fails loads the page afresh, and with the server down that is the browser's own error page. */
async function serverAnswers(): Promise<boolean> {
  const signal = AbortSignal.timeout(LONGEST_ANSWER_MS);
  const reply = await fetch("/readyz", { cache: "no-store", signal }).catch(() => undefined);
  return reply?.ok === true;
}

/** Redraws the page from the server while it is in view and no dialog is open. */
export function AutoRefresh({ seconds = 10 }: { seconds?: number }): null {
  const router = useRouter();
  const choices = use(TabChoicesContext);
  const [refreshing, startRefresh] = useTransition();
  useEffect(() => {
    if (refreshing) return;
    let stopped = false;
    // Should a refresh fail all the same, a dialog would lose its input or its secret.
    const mayRefresh = (): boolean =>
      !stopped && !document.hidden && !document.querySelector("[role=dialog]") && browserHolds(choices);

    async function refresh(): Promise<void> {
      if (!mayRefresh()) return;
      const isUp = await serverAnswers();
      if (!mayRefresh()) return;
      if (isUp) startRefresh(() => router.refresh());
      else toast.loading("Reconnecting…", { id: RECONNECTING, description: "This page may be out of date." });
    }

    const timer = setInterval(refresh, seconds * 1000);
    document.addEventListener("visibilitychange", refresh);
    return () => {
      stopped = true;
      toast.dismiss(RECONNECTING);
      clearInterval(timer);
      document.removeEventListener("visibilitychange", refresh);
    };
  }, [choices, refreshing, router, seconds]);
  return null;
}
