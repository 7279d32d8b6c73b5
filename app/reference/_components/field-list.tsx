"use client";

import { createContext, use, useState, type ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { Code } from "@/components/ui/code";
import type { Schema } from "@/lib/edges/api/openapi/document";

type Named = Record<string, Schema>;

export const NamedSchemas = createContext<Named>({});

/** The shapes that a value can have, with references followed. */
function variantsOf(schema: Schema, named: Named): Schema[] {
  const target = schema.$ref && named[schema.$ref.replace(/.*\//, "")];
  if (target) return variantsOf(target, named);
  return (schema.anyOf ?? schema.oneOf)?.flatMap((variant) => variantsOf(variant, named)) ?? [schema];
}

/** The objects among them, or among their items. */
function recordsOf(schema: Schema, named: Named): Schema[] {
  return variantsOf(schema, named).flatMap((variant) =>
    variant.items ? recordsOf(variant.items, named) : variant.properties ? [variant] : [],
  );
}

function typeOf(schema: Schema, named: Named): string {
  const names = variantsOf(schema, named).flatMap(({ items, format, type, const: only }) => {
    if (only !== undefined) return JSON.stringify(only);
    return items ? `list of ${typeOf(items, named)}` : (format ?? type ?? "any");
  });
  return [...new Set(names)].join(" or ");
}

function limitsOf({ minimum, maximum, maxLength, maxItems, default: byDefault }: Schema): string[] {
  return [
    minimum !== undefined && maximum !== undefined && `${formatNumber(minimum)} to ${formatNumber(maximum)}.`,
    maxLength && `Up to ${formatNumber(maxLength)} characters.`,
    maxItems && `Up to ${formatNumber(maxItems)} items.`,
    byDefault !== undefined && `By default ${JSON.stringify(byDefault)}.`,
  ].filter((text) => typeof text === "string");
}

export function FieldList({ schema, marksRequired }: { schema: Schema; marksRequired?: boolean }): ReactNode {
  return recordsOf(schema, use(NamedSchemas)).map(({ properties = {}, required = [] }, index) => (
    <div key={index}>
      {index > 0 && <p className="text-dense border-t py-2 font-semibold">Or</p>}
      <ul className="divide-y">
        {Object.entries(properties).map(([name, field]) => (
          <FieldRow
            key={name}
            name={name}
            schema={field}
            required={required.includes(name)}
            marksRequired={marksRequired}
          />
        ))}
      </ul>
    </div>
  ));
}

function FieldRow({
  name,
  schema,
  required,
  marksRequired,
}: {
  name: string;
  schema: Schema;
  required: boolean;
  marksRequired?: boolean;
}): ReactNode {
  const named = use(NamedSchemas);
  const variants = variantsOf(schema, named);
  const choices = variants.flatMap((variant) => variant.enum ?? variant.items?.enum ?? []).map(String);
  const notes = [schema.description, ...(marksRequired ? limitsOf(variants[0] ?? schema) : [])].filter(
    Boolean,
  );
  return (
    <li className="text-dense space-y-1 py-2.5">
      <p className="flex flex-wrap items-baseline gap-x-2">
        <code className="font-mono font-semibold">{name}</code>
        <span className="text-muted text-xs">{typeOf(schema, named)}</span>
        {marksRequired && required && <span className="text-warning text-xs font-medium">required</span>}
        {!marksRequired && !required && <span className="text-muted text-xs">· sometimes</span>}
      </p>
      {notes.length > 0 && (
        <p className="text-muted">
          <Prose text={notes.join(" ")} />
        </p>
      )}
      {choices.length > 0 && (
        <p className="flex flex-wrap gap-1">
          {choices.map((choice) => (
            <Code key={choice}>{choice}</Code>
          ))}
        </p>
      )}
      {recordsOf(schema, named).length > 0 && (
        <Disclosure label={`Fields of ${name}`}>
          <FieldList schema={schema} marksRequired={marksRequired} />
        </Disclosure>
      )}
    </li>
  );
}

/** Draws its content only when open: the whole reference holds thousands of fields. */
export function Disclosure({ label, children }: { label: string; children: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <details className="text-dense" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary className="text-accent w-fit cursor-pointer rounded py-1 font-medium">{label}</summary>
      {open && <div className="mt-1 rounded-lg border px-3">{children}</div>}
    </details>
  );
}

/** A description, with what stands in backticks as code. */
export function Prose({ text }: { text: string }): ReactNode {
  return text.split("`").map((part, index) => (index % 2 ? <Code key={index}>{part}</Code> : part));
}
