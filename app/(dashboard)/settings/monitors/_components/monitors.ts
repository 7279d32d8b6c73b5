import { formatCount, formatCredits } from "@/components/format";
import type { MonitorSettings } from "@/lib/features/monitors/settings";

type NamesOf<Value> = {
  [Name in keyof MonitorSettings]: MonitorSettings[Name] extends Value ? Name : never;
}[keyof MonitorSettings];

export interface Monitor {
  title: string;
  switchName: NamesOf<boolean>;
  describe(settings: MonitorSettings): string;
  /** What else someone who edits it should know. */
  note: string;
  numbers: { name: NamesOf<number>; label: string }[];
  option?: { name: NamesOf<boolean>; label: string; description: string };
}

export const MONITORS: Monitor[] = [
  {
    title: "Ceiling",
    switchName: "ceiling_enabled",
    describe: (settings) =>
      `A key has spent ${settings.ceiling_percent}% of its credit ceiling, and again at 100%.`,
    note: "The credit ceiling is the most a key may ever spend. A rotated key and its replacement count towards the same ceiling, so you get one alert for both.",
    numbers: [{ name: "ceiling_percent", label: "Warn at this percentage of the ceiling" }],
  },
  {
    title: "Spend spike",
    switchName: "spike_enabled",
    describe: (settings) =>
      `In one hour a key spends ${settings.spike_factor} times as much as in its busiest ordinary hour, and at least ${formatCredits(settings.spike_min_credits)}. ${settings.spike_disables_key ? "The key is then disabled." : "The key keeps working."}`,
    note: "Each key is compared with its own last eight days, ignoring earlier spikes. A key's first day raises no alert.",
    numbers: [
      { name: "spike_factor", label: "Times the usual spend" },
      { name: "spike_min_credits", label: "Minimum credits in the hour" },
    ],
    option: {
      name: "spike_disables_key",
      label: "Disable the key automatically",
      description:
        "Its requests are refused, even if they are yours, until someone enables it. After that, it is not disabled automatically again for a day.",
    },
  },
  {
    title: "Error rate",
    switchName: "errors_enabled",
    describe: (settings) =>
      `In one hour ${settings.errors_percent}% of a key's requests fail, out of at least ${formatCount(settings.errors_min_requests, "request")}.`,
    note: "Requests refused because of a credit ceiling, a low balance or an inactive key are not counted. Those have their own alerts.",
    numbers: [
      { name: "errors_percent", label: "Percentage of requests that fail" },
      { name: "errors_min_requests", label: "Minimum requests in the hour" },
    ],
  },
  {
    title: "Gone silent",
    switchName: "silence_enabled",
    describe: (settings) =>
      `A key makes no request for ${settings.silence_minutes} minutes, at a time when it usually makes at least ${formatCount(settings.silence_min_requests, "request")} an hour.`,
    note: "Traffic is compared with the same hours on earlier days, so quiet nights and weekends raise no alert.",
    numbers: [
      { name: "silence_minutes", label: "Minutes of silence" },
      { name: "silence_min_requests", label: "Minimum usual requests an hour" },
    ],
  },
  {
    title: "New network",
    switchName: "network_enabled",
    describe: (settings) =>
      `A key with at least ${formatCount(settings.network_min_requests, "request")} in 30 days is used from a network it has not been seen on.`,
    note: "A network is an IPv4 /24 or an IPv6 /48. A key's first day raises no alert, nor does a key that is used from more than 50 networks.",
    numbers: [{ name: "network_min_requests", label: "Minimum requests in 30 days" }],
  },
];
