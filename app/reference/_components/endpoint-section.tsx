import { Play } from "lucide-react";
import type { ReactNode } from "react";
import { streamEventsOf, type Endpoint } from "@/components/api/endpoints";
import { RouteLine } from "@/components/api/route-line";
import { SnippetTabs } from "@/components/api/snippet-tabs";
import { toSnippetCall } from "@/components/api/snippets/snippet-call";
import { ButtonLink } from "@/components/ui/button";
import type { Parameter, Schema } from "@/lib/edges/api/openapi/document";
import { Disclosure, FieldList, Prose } from "./field-list";

const PLACES = { path: "Path", query: "Query", header: "Headers" };

function asSchema(parameters: Parameter[]): Schema {
  const fields = parameters.map(
    ({ name, description, schema, content }) =>
      [name, { ...(schema ?? content?.["application/json"]?.schema), description }] as const,
  );
  return {
    properties: Object.fromEntries(fields),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  };
}

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <h3 className="text-muted border-b pb-1.5 text-xs font-medium">{title}</h3>
      {children}
    </div>
  );
}

export function EndpointSection({ endpoint, baseUrl }: { endpoint: Endpoint; baseUrl: string }): ReactNode {
  const { operationId, summary, description, parameters, body, example, success, status } = endpoint;
  const events = streamEventsOf(endpoint) ?? {};
  const reply = success.content["application/json"];
  return (
    <section id={operationId} className="grid grid-cols-1 items-start gap-x-10 gap-y-5 xl:grid-cols-2">
      <div className="space-y-5">
        <div className="space-y-2">
          <h2 className="text-lg font-semibold tracking-tight">
            <a href={`#${operationId}`} className="rounded">
              {summary}
            </a>
          </h2>
          <RouteLine endpoint={endpoint} />
          {description && (
            <p className="text-muted">
              <Prose text={description} />
            </p>
          )}
        </div>
        {body && (
          <Part title="Body">
            <FieldList schema={body.schema} marksRequired />
          </Part>
        )}
        {Object.entries(PLACES).map(([place, title]) => {
          const own = parameters.filter((parameter) => parameter.in === place);
          return (
            own.length > 0 && (
              <Part key={place} title={title}>
                <FieldList schema={asSchema(own)} marksRequired />
              </Part>
            )
          );
        })}
        <Part title={`Reply: ${status}, as ${Object.keys(success.content).join(" or ")}`}>
          {reply ? (
            <div className="pt-1.5">
              <Disclosure label="Fields of the reply">
                <FieldList schema={reply.schema} />
              </Disclosure>
            </div>
          ) : (
            <FieldList schema={{ properties: events, required: Object.keys(events) }} />
          )}
        </Part>
      </div>
      <div className="space-y-3 xl:sticky xl:top-20">
        <SnippetTabs call={toSnippetCall({ endpoint, id: "", fields: example })} baseUrl={baseUrl} />
        {endpoint.access !== "service" && (
          <ButtonLink href={`/playground?operation=${operationId}`} size="sm">
            <Play /> Try it
          </ButtonLink>
        )}
      </div>
    </section>
  );
}
