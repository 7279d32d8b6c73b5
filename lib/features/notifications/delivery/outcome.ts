export interface Outcome {
  /** `refused`: this message will never be taken. `gone`: no message will. `cancelled`: it was not sent. */
  verdict: "delivered" | "retry" | "refused" | "gone" | "cancelled";
  /** Shown to owners in the delivery log. */
  result: string;
  /** The receiver asked for a pause. */
  pauseSeconds?: number;
}
