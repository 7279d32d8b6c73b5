import type { Field } from "../extraction/plan";

export type JsonSchema = Record<string, unknown>;

function objectOf(properties: [name: string, schema: JsonSchema][]): JsonSchema {
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    required: properties.map(([name]) => name),
    additionalProperties: false,
  };
}

/** "True" is never on a page to be found, so the model has to quote the words that say so. */
const QUOTED_BOOLEAN = objectOf([
  ["value", { type: "boolean" }],
  ["quote", { type: "string", description: "The words of the page that say so, copied exactly." }],
]);

function schemaOfOne({ fields, type }: Field): JsonSchema {
  if (fields) return answerSchema(fields);
  if (type === "boolean") return QUOTED_BOOLEAN;
  return { type: type === "number" || type === "integer" ? type : "string" };
}

/** The JSON Schema of an answer, in the subset that strict mode takes: every field is required, and may be null. */
export function answerSchema(fields: Field[]): JsonSchema {
  return objectOf(
    fields.map((field) => {
      const schema = field.list ? { type: "array", items: schemaOfOne(field) } : schemaOfOne(field);
      const description = field.description ?? (field.type === "url" ? "A web address." : undefined);
      return [field.name, { ...schema, type: [schema.type, "null"], ...(description && { description }) }];
    }),
  );
}
