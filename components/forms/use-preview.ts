import { useEffect, useEffectEvent, useState } from "react";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";

const TYPING_PAUSE_MS = 350;
const UNREACHABLE = { ok: false, message: "The server did not answer." } as const;

/** The server's answer about `input`, asked for when typing pauses. Undefined until then, and while `input` is null. */
export function usePreview<Input, Value>(
  input: Input | null,
  ask: (input: Input) => Promise<ActionResult<Value>>,
): ActionResult<Value> | undefined {
  const question = input === null ? null : JSON.stringify(input);
  const [answer, setAnswer] = useState<{ question: string; result: ActionResult<Value> }>();
  const askNow = useEffectEvent(ask);
  useEffect(() => {
    if (question === null) return;
    let wanted = true;
    const timer = setTimeout(() => {
      void askNow(JSON.parse(question) as Input)
        .catch(() => UNREACHABLE)
        .then((result) => wanted && setAnswer({ question, result }));
    }, TYPING_PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [question]);
  return answer?.question === question ? answer.result : undefined;
}
