import type { Service } from "../support/global-setup";

/** Each test takes its own, since two-step sign-in can be set up only once for an address. */
export const OPERATORS = { journey: "operator-1@example.com", access: "operator-2@example.com" };

export default function start(): Service {
  return { settings: { OPERATOR_EMAILS: Object.values(OPERATORS).join() } };
}
