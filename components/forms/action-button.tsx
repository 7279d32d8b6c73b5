"use client";

import type { ReactNode } from "react";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import { Button, type ButtonProps } from "../ui/button";
import { useAction, type Outcomes } from "./use-action";

interface ActionButtonProps<Value> extends Omit<ButtonProps, "onClick">, Omit<Outcomes<Value>, "onFailure"> {
  action: () => Promise<ActionResult<Value>>;
}

/** Runs a server action that needs no input and no confirmation. */
export function ActionButton<Value>({
  action,
  success,
  onSuccess,
  ...button
}: ActionButtonProps<Value>): ReactNode {
  const { pending, run } = useAction();
  return <Button {...button} pending={pending} onClick={() => run(action, { success, onSuccess })} />;
}
