import type { z } from "zod";

/** What an owner typed, once parsed. An optional field that was left empty is missing. */
export type Fields = Record<string, string | undefined>;

export interface WriteContext {
  signal: AbortSignal;
  /**
   * Throws if this secret must no longer be written. Call it after reading the version that the write is conditional
   * on, and just before the write: a newer delivery then either stops this one here or makes its condition fail.
   */
  beforeWrite(): Promise<void>;
}

/** A client of one kind of secret store. Its methods throw `DestinationError` for whatever an owner may be told. */
export interface Service<Given extends Fields = Fields> {
  fields: z.ZodType<Given>;
  /** These fields are sealed and never shown again. The others say where the secret goes. */
  credentialNames: readonly string[];
  /** Whether the store refuses a write that was prepared before its latest change. */
  refusesStaleWrites: boolean;
  /** Where the secret goes, in one line. Two destinations with the same line are the same place. */
  describe(given: Given): string;
  /** Proves that a write would be allowed, leaving the live value alone. May return a remark for the owner. */
  check(given: Given, signal: AbortSignal): Promise<string | null>;
  /** Stores the secret, and leaves whatever is stored beside it. Safe to repeat. */
  write(given: Given, secret: string, context: WriteContext): Promise<void>;
}

export interface FailureDetails {
  /** The form field that is probably wrong. */
  field?: string;
  /** Trying again will not help until someone changes the destination or its permissions. */
  needsOwner?: boolean;
  /** The store said no, so nothing was written. After a timeout or a server error we cannot know that. */
  refused?: boolean;
  retryAfterSeconds?: number;
}

export class DestinationError extends Error {
  override readonly name = "DestinationError";

  constructor(
    message: string,
    readonly details: FailureDetails = {},
  ) {
    super(message);
  }
}

/** A failure that only the owner can mend. */
export function misconfigured(message: string, field?: string): DestinationError {
  return new DestinationError(message, { field, needsOwner: true, refused: true });
}

/** How often a conditional write starts over when someone else changes the secret at the same moment. */
export const CONFLICT_TRIES = 3;

export function keptChanging(): DestinationError {
  return new DestinationError("Something else kept changing the secret while we were writing to it.", {
    refused: true,
  });
}
