import { z } from "zod";
import { baseUrlSetting, defineSettings, wholeNumberSetting } from "./define-settings";

export const billingSettings = defineSettings(
  z.object({
    STRIPE_SECRET_KEY: z
      .string()
      .regex(/^(sk|rk)_\S+$/, "must be a secret key (sk_…) or a restricted key (rk_…)")
      .optional(),
    STRIPE_WEBHOOK_SECRET: z.string().regex(/^\S+$/, "must not contain spaces").optional(),
    STRIPE_API_URL: baseUrlSetting
      .refine((url) => URL.parse(url)?.pathname === "/", "must be an address without a path")
      .optional(),
    STRIPE_TAX: z.stringbool({ error: "must be true or false" }).default(false),
    BILLING_GRACE_DAYS: wholeNumberSetting(1, 27).default(7),
  }),
);
