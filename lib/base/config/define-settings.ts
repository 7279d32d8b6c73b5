import { z } from "zod";

/** A mistake in the operator's settings. The message is one line that names the cause. */
export class ConfigError extends Error {
  override readonly name = "ConfigError";
}

const parsed = new Map<z.ZodType, unknown>();

/** A reader for one group of environment variables, parsed on first use. Blank values count as unset. */
export function defineSettings<Schema extends z.ZodType>(schema: Schema): () => z.output<Schema> {
  return () => {
    if (!parsed.has(schema)) parsed.set(schema, parseEnvironment(schema));
    return parsed.get(schema) as z.output<Schema>;
  };
}

/** Sets variables for this process and the ones it starts, and makes every reader see them. */
export function applySettings(values: Record<string, string | undefined>): void {
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) Reflect.deleteProperty(process.env, name);
    else process.env[name] = value;
  }
  parsed.clear();
}

function parseEnvironment(schema: z.ZodType): unknown {
  const given = Object.entries(process.env)
    .map(([name, value]) => [name, value?.trim()])
    .filter(([, value]) => value);
  const result = schema.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;
  throw new ConfigError(
    result.error.issues.map((issue) => `${issue.path.join(".")}: ${issue.message}`).join("; "),
  );
}

/** An http or https address, without its trailing slash. */
export const baseUrlSetting = z
  .url({ protocol: /^https?$/, error: "must be an http:// or https:// address" })
  .transform((url) => url.replace(/\/+$/, ""));

export function wholeNumberSetting(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int(error).min(min, error).max(max, error);
}
