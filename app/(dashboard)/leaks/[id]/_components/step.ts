import type { ReactNode } from "react";

/** One line of a leak's "What to do" list. */
export interface Step {
  title: string;
  detail: ReactNode;
  done: boolean;
  action?: ReactNode;
}
