"use client";

import { useEffect, useState, type ReactNode } from "react";
import { countRecentRequestsAction } from "@/lib/edges/dashboard/key-actions";
import { formatCount } from "../format";
import { Callout } from "../ui/callout";

type Count = number | "loading" | "unknown";

function describe(count: Count): { title: string; detail: string } {
  if (count === "loading") return { title: "Checking recent traffic…", detail: "This takes a moment." };
  if (count === "unknown")
    return { title: "Recent traffic could not be read", detail: "The key may still be in use." };
  if (count === 0)
    return { title: "No requests in the last hour", detail: "A job that runs less often may still use it." };
  return {
    title: `${formatCount(count, "request")} in the last hour`,
    detail: "Whatever sends them will be refused.",
  };
}

/** Counts when it appears, since the page around it may have been open for hours. */
export function WhatWillBreak({ workspaceId, keyId }: { workspaceId: string; keyId: string }): ReactNode {
  const [count, setCount] = useState<Count>("loading");
  useEffect(() => {
    countRecentRequestsAction(workspaceId, keyId).then(
      (result) => setCount(result.ok ? result.value : "unknown"),
      () => setCount("unknown"),
    );
  }, [workspaceId, keyId]);
  const { title, detail } = describe(count);
  return (
    <Callout role="status" tone={count === 0 || count === "loading" ? "neutral" : "warning"} title={title}>
      {detail}
    </Callout>
  );
}
