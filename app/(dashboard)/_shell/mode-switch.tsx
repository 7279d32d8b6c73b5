"use client";

import type { ReactNode } from "react";
import { Segments } from "@/components/ui/segments";
import { useSwitchMode } from "@/components/use-switch-mode";
import type { Mode } from "@/lib/base/input/fields";

const OPTIONS = [
  { value: "live", label: "Live" },
  { value: "test", label: "Test" },
] as const;

export function ModeSwitch({ mode }: { mode: Mode }): ReactNode {
  const [shown, choose] = useSwitchMode(mode);
  return (
    <Segments
      label="Live or test data"
      value={shown}
      options={OPTIONS}
      onChange={choose}
      className={
        shown === "test"
          ? "*:data-[state=on]:bg-warning! *:data-[state=on]:text-surface! shrink-0"
          : "shrink-0"
      }
    />
  );
}
