import { z } from "zod";
import { networkMatcher } from "@/lib/base/network/address";
import { networkList } from "@/lib/base/network/read-networks";
import { defineSettings } from "./define-settings";

export const egressSettings = defineSettings(
  z
    .object({ EGRESS_ALLOW: networkList(1000).default([]) })
    .transform((env) => ({ isAllowed: networkMatcher(env.EGRESS_ALLOW) })),
);
