import { ShieldCheck } from "lucide-react";
import type { Metadata } from "next";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { safeDestination, withDestination } from "@/lib/features/accounts/destination";
import { currentPerson } from "@/lib/edges/dashboard/current-person";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { Panel } from "../_components/panel";
import { SignedInAs } from "../_components/signed-in-as";
import { CodeForm } from "./_components/code-form";

export const metadata: Metadata = { title: "Two-step sign-in" };

export default async function TwoStepPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const next = safeDestination((await readQuery(searchParams)).next);
  const person = (await currentPerson()) ?? redirect(withDestination("/sign-in", next));
  if (person.twoStep !== "due") redirect(next);
  return (
    <Panel
      icon={ShieldCheck}
      title="Enter your code"
      description="Your account uses two-step sign-in."
      footer={<SignedInAs email={person.email} next={next} />}
    >
      <CodeForm next={next} />
    </Panel>
  );
}
