import { z } from "zod";
import type { ChannelKind } from "@/lib/base/db/generated/client";
import { checkUrl } from "@/lib/base/egress/check-url";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import { lineOfText } from "@/lib/base/input/fields";
import { eventsFor, type EventType } from "../events";

const MAX_URL_LENGTH = 2000;
const MAX_NAME_LENGTH = 80;

const url = z
  .string()
  .trim()
  .max(MAX_URL_LENGTH, `Use at most ${MAX_URL_LENGTH} characters.`)
  .transform((text, context) => {
    // Mail programs and chats wrap a copied address in angle brackets or quotes.
    const bare = text.replace(/^[<"'](.*)[>"']$/, "$1");
    const parsed = /^https?:\/\/[^\s\p{Cc}]+$/iu.test(bare) ? URL.parse(bare) : null;
    if (parsed) return parsed.href;
    context.addIssue("Enter one full URL, starting with https://.");
    return z.NEVER;
  });

export const channelFields = {
  name: lineOfText(MAX_NAME_LENGTH),
  url,
  events: z.array(z.string().trim().toLowerCase().max(80)).min(1, "Choose at least one event.").max(100),
};

/** The chosen events, once each and in the standard order. */
export function readEvents(kind: ChannelKind, chosen: string[]): EventType[] {
  const offered = eventsFor(kind);
  if (chosen.some((type) => !offered.includes(type as EventType))) {
    throw invalidFields({ events: `Use any of: ${offered.join(", ")}.` });
  }
  return offered.filter((type) => chosen.includes(type));
}

export async function requirePermittedUrl(address: string): Promise<void> {
  try {
    await checkUrl(address);
  } catch (error) {
    throw error instanceof AppError ? invalidFields({ url: error.message }) : error;
  }
}
