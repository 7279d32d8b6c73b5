"use client";

import { Play, Square } from "lucide-react";
import { useState, type ReactNode } from "react";
import { pathOf, type ApiCall } from "@/components/api/api-call";
import { takesId, type Endpoint } from "@/components/api/endpoints";
import { RouteLine } from "@/components/api/route-line";
import { SnippetTabs } from "@/components/api/snippet-tabs";
import { toSnippetCall } from "@/components/api/snippets/snippet-call";
import { Field } from "@/components/forms/field";
import { Input, Textarea } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { Dialog, DialogClose, DialogFooter } from "@/components/ui/dialog";
import { ReplyCard } from "./reply-card";
import { useExchange } from "./use-exchange";

function readFields(text: string): { fields?: ApiCall["fields"]; problem?: string } {
  try {
    const fields: unknown = JSON.parse(text.trim() || "{}");
    if (typeof fields === "object" && fields && !Array.isArray(fields)) return { fields: { ...fields } };
    return { problem: "Enter the fields as a JSON object, in braces." };
  } catch (error) {
    return { problem: `This is not valid JSON: ${(error as Error).message}` };
  }
}

export function Workbench({
  endpoint,
  apiKey,
  baseUrl,
}: {
  endpoint: Endpoint;
  apiKey: string;
  baseUrl: string;
}): ReactNode {
  const [id, setId] = useState("");
  const [text, setText] = useState(endpoint.example ? JSON.stringify(endpoint.example, null, 2) : "");
  const [tried, setTried] = useState(false);
  const [confirming, setConfirming] = useState(false);
  const { exchange, send, stop } = useExchange();
  const { fields, problem: badFields } = readFields(text);
  const call = { endpoint, id, fields };
  const problem =
    (endpoint.access === "key" && !apiKey && "Enter an API key first.") ||
    (takesId(endpoint) &&
      !/\w/.test(id) &&
      "Enter the id first. You can find it with the matching list operation.") ||
    badFields;

  function submit(): void {
    setTried(Boolean(problem));
    if (problem) return;
    if (endpoint["x-destructive"]) setConfirming(true);
    else send(call, apiKey);
  }

  return (
    <div className="grid grid-cols-1 items-start gap-6 lg:grid-cols-2 lg:grid-rows-[auto_1fr]">
      <Card
        title="Request"
        actions={
          exchange?.state === "running" ? (
            <Button onClick={stop}>
              <Square /> Stop
            </Button>
          ) : (
            <Button variant="primary" onClick={submit}>
              <Play /> Send
            </Button>
          )
        }
      >
        <div className="space-y-4">
          <RouteLine endpoint={endpoint} />
          {tried && problem && (
            <Callout tone="danger" role="alert">
              {problem}
            </Callout>
          )}
          {takesId(endpoint) && (
            <Field name="id" label={endpoint.path.includes("{month}") ? "Month, such as 2030-01" : "Id"}>
              <Input
                className="font-mono"
                spellCheck={false}
                value={id}
                onChange={(event) => setId(event.target.value)}
              />
            </Field>
          )}
          {endpoint.example && (
            <Field
              name="fields"
              label={endpoint.body ? "Body" : "Query, as JSON"}
              hint={
                <a href={`/reference#${endpoint.operationId}`} target="_blank" className="link">
                  See every field
                </a>
              }
            >
              <Textarea
                rows={Math.min(text.split("\n").length + 1, 16)}
                className="font-mono"
                spellCheck={false}
                autoCapitalize="none"
                value={text}
                onChange={(event) => setText(event.target.value)}
              />
            </Field>
          )}
        </div>
      </Card>
      <div className="min-w-0 lg:row-span-2">
        <ReplyCard exchange={exchange} />
      </div>
      <Card title="Code">
        <SnippetTabs call={toSnippetCall(call)} baseUrl={baseUrl} />
      </Card>
      <Dialog
        title={`${endpoint.summary}?`}
        description={endpoint["x-destructive"]}
        open={confirming}
        onOpenChange={setConfirming}
      >
        <p className="text-dense font-mono wrap-anywhere">
          {endpoint.method} {pathOf(call)}
        </p>
        <DialogFooter>
          <DialogClose>Cancel</DialogClose>
          <DialogClose variant="danger" onClick={() => send(call, apiKey)}>
            Send it
          </DialogClose>
        </DialogFooter>
      </Dialog>
    </div>
  );
}
