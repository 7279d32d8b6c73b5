import { z } from "zod";
import { ConfigError, defineSettings } from "./define-settings";

/** Commas separate the secrets, but a secret may hold commas too, so every run of neighbouring parts is a candidate. */
function secretsListedIn(list: string): string[] {
  const parts = list.split(",");
  const runs = parts.flatMap((_, extra) =>
    parts.slice(extra).map((_part, start) => parts.slice(start, start + extra + 1).join(",")),
  );
  return [...new Set(runs.map((secret) => secret.trim()))];
}

export const storageSettings = defineSettings(
  z.object({
    DATABASE_URL: z
      .string()
      .regex(/^postgres(ql)?:\/\//, "must start with postgres://")
      .optional(),
    DATA_DIR: z.string().optional(),
    AUTH_SECRET: z.string().optional(),
    AUTH_SECRET_PREVIOUS: z.string().transform(secretsListedIn).default([]),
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
