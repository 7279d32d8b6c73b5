import { z } from "zod";
import type { Service } from "./service";

/** Stands in for Vault in the demo's sample data, which must call nobody. No form can create such a destination. */
export const sample: Service = {
  fields: z.never(),
  credentialNames: [],
  refusesStaleWrites: true,
  describe: () => "HYPEDATA_API_KEY in secret/storefront at vault.example.com (sample)",
  check: () => Promise.resolve("This destination is sample data, so nothing is really written."),
  write: (_given, _secret, context) => context.beforeWrite(),
};
