import { isIPv6 } from "node:net";
import { z } from "zod";
import { oneOf } from "@/lib/base/input/fields";
import { LOG_LEVELS } from "@/lib/base/log/logger";
import { networkList } from "@/lib/base/network/read-networks";
import { baseUrlSetting, defineSettings, wholeNumberSetting } from "./define-settings";

function derivedAppUrl(host: string, port: number): string {
  const reachable = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

export const serverSettings = defineSettings(
  z
    .object({
      HOST: z.string().default("127.0.0.1"),
      PORT: wholeNumberSetting(1, 65_535).default(3000),
      APP_URL: baseUrlSetting.optional(),
      TRUSTED_PROXIES: networkList(1000).default([]),
      SERVICE_TOKEN: z.string().optional(),
      CRON_SECRET: z.string().optional(),
      METRICS_TOKEN: z.string().optional(),
      LOG_LEVEL: oneOf(LOG_LEVELS).default("info"),
    })
    .transform((env) => ({ ...env, APP_URL: env.APP_URL ?? derivedAppUrl(env.HOST, env.PORT) })),
);
