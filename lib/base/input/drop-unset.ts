import { z } from "zod";

/**
 * Many clients send an option they have not set as null, or in a query as nothing. This leaves out each field that holds
 * `unset`, unless that means something to `schema`. An unknown field stays, to be named as unknown.
 */
export function dropUnset(schema: z.ZodType | undefined, fields: object, unset: null | ""): object {
  if (!(schema instanceof z.ZodObject) || !Object.values(fields).includes(unset)) return fields;
  const isRefused = (name: string): boolean =>
    Object.hasOwn(schema.shape, name) && !z.safeParse(schema.shape[name], unset).success;
  return Object.fromEntries(
    Object.entries(fields).filter(([name, value]) => value !== unset || !isRefused(name)),
  );
}
