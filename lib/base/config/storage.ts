import { z } from "zod";
import { ConfigError, defineSettings } from "./define-settings";

export const storageSettings = defineSettings(
  z.object({
    DATABASE_URL: z
      .string()
      .regex(/^postgres(ql)?:\/\//, "must start with postgres://")
      .optional(),
    DATA_DIR: z.string().optional(),
    AUTH_SECRET: z.string().optional(),
    AUTH_SECRET_PREVIOUS: z
      .string()
      .transform((list) => list.split(",").map((secret) => secret.trim()))
      .default([]),
  }),
);

/** The command line fills these two in from `DATA_DIR` before anything reads them. */
function required(name: "DATABASE_URL" | "AUTH_SECRET"): string {
  const value = storageSettings()[name];
  if (!value) throw new ConfigError(`${name} is not set`);
  return value;
}

export function databaseUrl(): string {
  return required("DATABASE_URL");
}

export function authSecret(): string {
  return required("AUTH_SECRET");
}
