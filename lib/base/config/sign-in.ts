import { domainToASCII } from "node:url";
import { z } from "zod";
import { emailAddress } from "@/lib/base/input/fields";
import { baseUrlSetting, defineSettings } from "./define-settings";

const SET_TOGETHER = [
  ["AUTH_GITHUB_ID", "AUTH_GITHUB_SECRET"],
  ["AUTH_GOOGLE_ID", "AUTH_GOOGLE_SECRET"],
  ["AUTH_OIDC_ISSUER", "AUTH_OIDC_ID", "AUTH_OIDC_SECRET"],
] as const;
const MAIL_DOMAIN = /^([a-z\d-]+\.)+[a-z][a-z\d-]+$/;

/** The entries of a list separated by commas, semicolons or spaces, in lower case. */
function entriesOf(list: string): string[] {
  return list.toLowerCase().match(/[^\s,;"']+/g) ?? [];
}

const addressList = z.string().transform((list, context) => {
  const addresses = entriesOf(list);
  const wrong = addresses.find((address) => !emailAddress.safeParse(address).success);
  if (wrong) context.addIssue(`must be a list of email addresses, and "${wrong}" is not one`);
  return addresses;
});

/** `invite` is read as a list of no domains, since invited people may join whatever the list says. */
const signUpRule = z.string().transform((text, context): "open" | { domains: string[] } => {
  const entries = entriesOf(text);
  if (entries.join() === "open") return "open";
  if (entries.join() === "invite") return { domains: [] };
  const domains = entries.map((entry) => domainToASCII(entry.replace(/^@/, "")));
  if (domains.length === 0 || !domains.every((domain) => MAIL_DOMAIN.test(domain)))
    context.addIssue("must be open, invite, or a list of mail domains such as example.com, example.org");
  return { domains };
});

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
      // A trailing slash is kept: an issuer must match its provider's own spelling exactly.
      AUTH_OIDC_ISSUER: z
        .url({ protocol: /^https?$/, error: "must be an http:// or https:// address" })
        .transform((url) => url.replace(/\/\.well-known\/openid-configuration$/, ""))
        .optional(),
      AUTH_OIDC_ID: z.string().optional(),
      AUTH_OIDC_SECRET: z.string().optional(),
      AUTH_OIDC_NAME: z.string().max(40, "must have at most 40 characters").default("SSO"),
      SIGN_UP: signUpRule.default("open"),
      OPERATOR_EMAILS: addressList.default([]),
    })
    .superRefine((env, context) => {
      for (const names of SET_TOGETHER) {
        const given = names.find((name) => env[name]);
        for (const missing of given ? names.filter((name) => !env[name]) : [])
          context.addIssue({ code: "custom", path: [missing], message: `must be set along with ${given}` });
      }
    }),
);
