import { z } from "zod";

const MAX_ADDRESS_LENGTH = 500;
const MAX_TOKEN_LENGTH = 8000;

/** A whole http(s) address. One typed without a scheme is taken as https. */
export const webAddress = z
  .string()
  .max(MAX_ADDRESS_LENGTH, `Use at most ${MAX_ADDRESS_LENGTH} characters.`)
  .transform((text, context) => {
    const url = /[\s\p{Cc}]/u.test(text) ? null : URL.parse(text.includes("://") ? text : `https://${text}`);
    if (!url || !/^https?:$/.test(url.protocol))
      context.addIssue("Enter one address, starting with https://.");
    else if (url.username || url.password)
      context.addIssue("Remove the user name and password from the address.");
    else return url.origin + url.pathname.replace(/\/+$/, "") + url.search;
    return z.NEVER;
  });

/** The address of an API, to which paths are appended. */
export const baseAddress = webAddress.transform((address) => address.replace(/\/*\?.*$/, ""));

/** A credential that travels in a header. */
export const token = z
  .string()
  .max(MAX_TOKEN_LENGTH, "This is too long to be a token.")
  .overwrite((text) => text.replace(/^bearer\s+/i, ""))
  .regex(/^[!-~]+$/, "Paste only the token itself, with no spaces or line breaks.");
