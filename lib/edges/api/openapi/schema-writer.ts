import { z } from "zod";
import type { Schema } from "./document";

/** Writes Zod schemas as JSON Schema, and gathers the named ones for `components`. */
export class SchemaWriter {
  readonly named: Record<string, Schema> = {};

  request(schema: z.ZodType): Schema {
    return this.write(schema, "input");
  }

  reply(schema: z.ZodType): Schema {
    return this.write(schema, "output");
  }

  private write(schema: z.ZodType, io: "input" | "output"): Schema {
    // Wrapped, so that a named schema becomes a reference even at the top.
    const written = z.toJSONSchema(z.object({ value: schema }), {
      io,
      override({ zodSchema, jsonSchema }) {
        // Replies gain fields, which a client made from this document must accept.
        if (io === "output" && jsonSchema.additionalProperties === false)
          delete jsonSchema.additionalProperties;
        if (io === "input" && zodSchema instanceof z.ZodObject)
          jsonSchema.required = requiredFields(zodSchema);
        if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
        if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
        if (jsonSchema.format) delete jsonSchema.pattern;
        delete jsonSchema.id;
      },
    });
    const text = JSON.stringify(written).replaceAll('"#/$defs/', '"#/components/schemas/');
    const { $defs, properties } = JSON.parse(text) as { $defs?: object; properties: { value: Schema } };
    Object.assign(this.named, $defs);
    return properties.value;
  }
}

/** Asks each field, since Zod cannot tell whether one with a preprocessor may be left out. */
function requiredFields({ shape }: z.ZodObject): string[] {
  return Object.keys(shape).filter((name) => !z.safeParse(shape[name], undefined).success);
}
