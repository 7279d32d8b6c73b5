import { z } from "zod";
import { defineSettings, wholeNumberSetting } from "./define-settings";

export const requestLogSettings = defineSettings(
  z.object({ REQUEST_LOG_DAYS: wholeNumberSetting(1, 400).default(30) }),
);
