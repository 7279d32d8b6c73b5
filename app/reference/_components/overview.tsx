import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import type { ErrorRow } from "@/lib/edges/api/openapi/document";
import { FieldList, Prose } from "./field-list";

export function Basics({ baseUrl }: { baseUrl: string }): ReactNode {
  const basics = {
    Authentication: `Call \`${baseUrl}\` with \`Authorization: Bearer <key>\`. Each route needs one scope.`,
    "Test keys":
      "A test key returns sample data and costs nothing. To simulate a failure, scrape a URL such as `https://fixtures.hypedata.io/403`.",
    Lists: "A list is `{data, next_cursor}`. Pass `next_cursor` back as `cursor` until it is null.",
    Retries:
      "Try again only when an error is `retryable`. With an `Idempotency-Key`, a repeated POST is charged once.",
  };
  return (
    <dl className="grid gap-3 sm:grid-cols-2">
      {Object.entries(basics).map(([title, text]) => (
        <div key={title} className="bg-canvas rounded-lg border p-4">
          <dt className="font-semibold">{title}</dt>
          <dd className="text-dense text-muted mt-1">
            <Prose text={text} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function ErrorsSection({ rows }: { rows: ErrorRow[] }): ReactNode {
  return (
    <section id="errors">
      <h2 className="text-lg font-semibold tracking-tight">Errors</h2>
      <p className="text-muted mt-2">All errors have the same format. A refused request costs nothing.</p>
      <FieldList schema={{ $ref: "#/components/schemas/Error" }} />
      <ul className="text-dense divide-y border-t">
        {rows.map(({ code, status, retryable, description }) => (
          <li key={code} className="flex flex-wrap items-baseline gap-x-3 gap-y-1 py-2.5">
            <Badge tone={status >= 500 ? "danger" : "warning"} className="font-mono">
              {status}
            </Badge>
            <code className="w-44 font-mono font-semibold">{code}</code>
            <span className="text-muted grow basis-64">{description}</span>
            {retryable && <Badge>Usually retryable</Badge>}
          </li>
        ))}
      </ul>
    </section>
  );
}
