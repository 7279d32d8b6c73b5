"use client";

import { useEffect, useState, type ReactNode } from "react";
import type { ApiDocument } from "@/lib/edges/api/openapi/document";
import { Button } from "../ui/button";
import { Callout } from "../ui/callout";
import { listEndpoints, type Endpoint } from "./endpoints";

export interface Api {
  document: ApiDocument;
  endpoints: Endpoint[];
  baseUrl: string;
}

async function loadApi(): Promise<Api> {
  const reply = await fetch("/v1/openapi.json");
  if (!reply.ok) throw new Error(`The document answered ${reply.status}.`);
  const document = (await reply.json()) as ApiDocument;
  return {
    document,
    endpoints: listEndpoints(document),
    baseUrl: document.servers[0]?.url ?? location.origin,
  };
}

/** Reads the served document, since importing the routes would bundle the whole API into the dashboard. */
export function WithApiDocument({ children }: { children: (api: Api) => ReactNode }): ReactNode {
  const [api, setApi] = useState<Api | "failed">();
  useEffect(() => {
    if (!api) loadApi().then(setApi, () => setApi("failed"));
  }, [api]);

  if (!api)
    return (
      <p role="status" className="text-muted py-16 text-center">
        Loading the API’s description…
      </p>
    );
  if (api !== "failed") return children(api);
  return (
    <Callout
      tone="danger"
      role="alert"
      title="The API’s description could not be loaded"
      action={<Button onClick={() => setApi(undefined)}>Try again</Button>}
    />
  );
}
