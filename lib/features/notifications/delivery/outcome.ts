export interface Outcome {
  /**
   * `refused`: the receiver rejects this message for good. `gone`: it rejects all messages for good. `cancelled`: we
   * did not send it.
   */
  verdict: "delivered" | "retry" | "refused" | "gone" | "cancelled";
  /** Shown to owners in the delivery log. */
  result: string;
  /** The receiver asked for a pause. */
  pauseSeconds?: number;
}
