"use client";

import { Tabs } from "radix-ui";
import type { ReactNode } from "react";
import { capitalize } from "@/components/format";
import { TAB, TAB_LIST, TabCount } from "@/components/ui/link-tabs";
import { useHydrated } from "@/components/ui/use-hydrated";
import { useSwitchMode } from "@/components/use-switch-mode";
import type { Mode } from "@/lib/base/input/fields";

const TABS: Mode[] = ["live", "test"];

/** The same choice as the Live/Test switch, with the number of keys on each side. */
export function ModeTabs({
  mode,
  counts,
  children,
}: {
  mode: Mode;
  counts: Record<Mode, number>;
  children: ReactNode;
}): ReactNode {
  const [shown, choose] = useSwitchMode(mode);
  const hydrated = useHydrated();
  return (
    <Tabs.Root value={shown} activationMode="manual" onValueChange={(tab) => choose(tab as Mode)}>
      <Tabs.List aria-label="Live or test keys" className={TAB_LIST}>
        {TABS.map((tab) => (
          <Tabs.Trigger key={tab} value={tab} disabled={!hydrated} className={TAB}>
            {capitalize(tab)} <TabCount count={counts[tab]} />
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      <Tabs.Content
        value={shown}
        tabIndex={-1}
        aria-busy={shown !== mode}
        className="space-y-4 pt-4 outline-none aria-busy:opacity-50"
      >
        {children}
      </Tabs.Content>
    </Tabs.Root>
  );
}
