"use client";

import { createContext, use, useEffect, useState, type ReactNode } from "react";
import { flushSync } from "react-dom";
import type { KeyWithSecret } from "@/lib/features/keys/key-view";
import { SnippetTabs } from "../api/snippet-tabs";
import { Dialog, DialogClose, DialogFooter } from "../ui/dialog";
import { SecretOnce } from "../ui/secret-once";
import { firstRequest } from "./first-request";

const RevealContext = createContext<((key: KeyWithSecret) => void) | null>(null);

export function useRevealKey(): (key: KeyWithSecret) => void {
  const reveal = use(RevealContext);
  if (!reveal) throw new Error("A key can be revealed only inside the dashboard's layout.");
  return reveal;
}

/**
 * Shows a fresh secret. It stands above the pages, because the change that minted the secret also redraws them and may
 * remove the button that asked for it. The secret lives only in this state, and goes when the person leaves.
 */
export function KeyRevealer({ apiUrl, children }: { apiUrl: string; children: ReactNode }): ReactNode {
  const [key, setKey] = useState<KeyWithSecret | null>(null);

  useEffect(() => {
    const listening = new AbortController();
    const { signal } = listening;
    window.addEventListener("popstate", () => setKey(null), { signal });
    // At once: the browser may freeze the page next, and thaw it on Back.
    window.addEventListener("pagehide", () => flushSync(() => setKey(null)), { signal });
    return () => listening.abort();
  }, []);

  return (
    <RevealContext value={setKey}>
      {children}
      {key && (
        <Dialog
          open
          wide
          onOpenChange={() => setKey(null)}
          title="Save your key"
          description={`The secret of “${key.name}”. We do not store it, so we cannot show it to you again.`}
        >
          <SecretOnce label="key" secret={key.secret} />
          <SnippetTabs
            label="Your first request"
            call={firstRequest(key.scopes)}
            baseUrl={apiUrl}
            secret={key.secret}
          />
          <DialogFooter>
            <DialogClose variant="primary">Done</DialogClose>
          </DialogFooter>
        </Dialog>
      )}
    </RevealContext>
  );
}
