import { MINUTE_MS } from "@/lib/features/usage/storage/layout";

export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** How far back a baseline looks: over a week, so that a weekly job is part of it. */
export const HISTORY_MS = 8 * DAY_MS;
