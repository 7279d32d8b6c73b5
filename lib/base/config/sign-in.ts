import { z } from "zod";
import { baseUrlSetting, defineSettings } from "./define-settings";

export const signInSettings = defineSettings(
  z
    .object({
      AUTH_GITHUB_ID: z.string().optional(),
      AUTH_GITHUB_SECRET: z.string().optional(),
      AUTH_GITHUB_URL: baseUrlSetting.default("https://github.com"),
      AUTH_GITHUB_API_URL: baseUrlSetting.default("https://api.github.com"),
      AUTH_GOOGLE_ID: z.string().optional(),
      AUTH_GOOGLE_SECRET: z.string().optional(),
      AUTH_GOOGLE_ISSUER: baseUrlSetting.default("https://accounts.google.com"),
    })
    .superRefine((env, context) => {
      for (const provider of ["GITHUB", "GOOGLE"] as const) {
        const [id, secret] = [`AUTH_${provider}_ID`, `AUTH_${provider}_SECRET`] as const;
        if (Boolean(env[id]) === Boolean(env[secret])) continue;
        const [given, missing] = env[id] ? [id, secret] : [secret, id];
        context.addIssue({ code: "custom", path: [missing], message: `must be set along with ${given}` });
      }
    }),
);
