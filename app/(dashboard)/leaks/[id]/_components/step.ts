import type { ReactNode } from "react";

/** One line of a leak's "What to do" list. */
export interface Step {
  title: string;
  detail: ReactNode;
  done: boolean;
  action?: ReactNode;
  /** A list under the step, at its full width. */
  below?: ReactNode;
}
