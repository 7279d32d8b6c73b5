import { SquareTerminal } from "lucide-react";
import type { ReactNode } from "react";
import { formatCredits, formatMilliseconds } from "@/components/format";
import { Badge } from "@/components/ui/badge";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { CodeBlock, MonoId } from "@/components/ui/code";
import { EmptyState } from "@/components/ui/empty-state";
import type { Exchange } from "./use-exchange";

export function ReplyCard({ exchange }: { exchange: Exchange | undefined }): ReactNode {
  if (!exchange) {
    return (
      <Card title="Reply" flush>
        <EmptyState icon={SquareTerminal} title="Nothing sent yet" docs="api">
          Enter a key and press Send.
        </EmptyState>
      </Card>
    );
  }
  const { state, status, milliseconds, credits, text, cut, streamId } = exchange;
  return (
    <Card title="Reply" footer={cut && "Truncated for display. The API returns the full response."}>
      <div className="space-y-3">
        <p
          role="status"
          aria-busy={state === "running"}
          className="text-dense text-muted flex flex-wrap items-center gap-x-3 gap-y-1 tabular-nums"
        >
          {status && <Badge tone={status < 400 ? "success" : "danger"}>{status}</Badge>}
          {state === "running" && (
            <Badge dot tone="accent">
              {streamId ? "Streaming" : "Waiting"}
            </Badge>
          )}
          {state === "stopped" && <Badge>Stopped</Badge>}
          {status && <span>{formatMilliseconds(milliseconds)}</span>}
          {credits !== undefined && <span>{formatCredits(credits)}</span>}
          {streamId && <MonoId id={streamId} />}
        </p>
        {state === "failed" && (
          <Callout tone="danger" role="alert">
            The connection failed before the whole reply arrived. The request may still have been carried out.
          </Callout>
        )}
        {text && <CodeBlock label={streamId ? "Events, newest first" : "Reply body"} code={text} />}
      </div>
    </Card>
  );
}
