import { z } from "zod";
import { defineSettings, wholeNumberSetting } from "./define-settings";

export const workerSettings = defineSettings(
  z.object({
    WORKER_PORT: wholeNumberSetting(1, 65_535).optional(),
    WORKER_CONCURRENCY: wholeNumberSetting(1, 64).default(4),
  }),
);
