"use client";

import { useRouter } from "next/navigation";
import type { ReactNode, SubmitEvent } from "react";
import { withoutSecrets } from "@/components/filters/without-secrets";
import { Input } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import { searchPath } from "./links";

/** Submitted by script, so that a pasted key is cut down to its id before it can reach a URL. */
export function FindWorkspace(): ReactNode {
  const router = useRouter();
  function search(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    router.push(searchPath(withoutSecrets(event.currentTarget.querySelector("input")?.value ?? "")));
  }
  return (
    <form role="search" onSubmit={search} className="flex gap-2">
      <Input
        type="search"
        aria-label="Find a workspace"
        placeholder="Name, address, domain or id"
        maxLength={500}
        className="w-60"
      />
      <Button type="submit" needsScripts>
        Find
      </Button>
    </form>
  );
}
