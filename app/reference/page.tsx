import type { Metadata } from "next";
import type { ReactNode } from "react";
import { PublicShell } from "@/components/public-shell";
import { Reference } from "./_components/reference";

export const metadata: Metadata = { title: "API reference" };

export default function ReferencePage(): ReactNode {
  return (
    <PublicShell>
      <h1 className="text-2xl font-semibold tracking-tight">API reference</h1>
      <Reference />
    </PublicShell>
  );
}
