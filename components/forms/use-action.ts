import { unstable_rethrow } from "next/navigation";
import { useTransition } from "react";
import { toast } from "sonner";
import type { ActionResult, Problem } from "@/lib/edges/dashboard/action-result";

export interface Outcomes<Value> {
  /** Shown as a toast. */
  success?: string;
  onSuccess?: (value: Value) => void;
  /** By default the message is shown as a toast. */
  onFailure?: (failure: Problem) => void;
}

interface ActionRunner {
  pending: boolean;
  run: <Value>(call: () => Promise<ActionResult<Value>>, outcomes?: Outcomes<Value>) => void;
}

const UNREACHABLE: Problem = {
  ok: false,
  message: "The server did not answer. Check your connection and try again.",
};

function toastFailure({ message }: Problem): void {
  toast.error(message);
}

/** Calls a server action, and turns a lost connection into a failure like any other. */
export function useAction(): ActionRunner {
  const [pending, startTransition] = useTransition();
  return {
    pending,
    run: (call, { success, onSuccess, onFailure = toastFailure } = {}) =>
      startTransition(async () => {
        const result = await call().catch((error: unknown) => {
          unstable_rethrow(error);
          return UNREACHABLE;
        });
        if (!result.ok) return onFailure(result);
        if (success) toast.success(success);
        onSuccess?.(result.value);
      }),
  };
}
