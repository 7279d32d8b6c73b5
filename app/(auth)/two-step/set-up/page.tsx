import type { Metadata } from "next";
import Link from "next/link";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { safeDestination } from "@/lib/features/accounts/destination";
import { resumeTwoStep } from "@/lib/features/accounts/two-step/manage-two-step";
import { isOperator } from "@/lib/features/operator/operator";
import { readQuery, type SearchParams } from "@/lib/edges/dashboard/read-query";
import { requirePerson } from "@/lib/edges/dashboard/require-member";
import { SetUpSteps } from "../_components/set-up-steps";

export const metadata: Metadata = { title: "Set up two-step sign-in" };

export default async function SetUpPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const person = await requirePerson();
  const next = safeDestination((await readQuery(searchParams)).next);
  if (person.twoStep !== "off") redirect(next);
  const requiredBy = person.workspaces
    .filter((workspace) => workspace.require_two_step)
    .map(({ name }) => name);
  const wayOut =
    requiredBy.length > 0
      ? { href: "/workspaces", label: "Open another workspace" }
      : { href: next, label: "Not now" };
  return (
    <SetUpSteps
      next={next}
      requiredBy={isOperator(person) ? [...requiredBy, "the back office"] : requiredBy}
      begun={await resumeTwoStep(person)}
      wayOut={
        <Link href={wayOut.href} prefetch={false} className="link">
          {wayOut.label}
        </Link>
      }
    />
  );
}
