import { DAY_MS } from "@/lib/base/time/durations";

/** How far back a baseline looks: over a week, so that a weekly job is part of it. */
export const HISTORY_MS = 8 * DAY_MS;
