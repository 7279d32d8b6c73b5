"use client";

import { createContext, use, useEffect, useRef, useState, type ReactNode, type SubmitEvent } from "react";
import type { ActionResult, Problem } from "@/lib/edges/dashboard/action-result";
import { Button, type ButtonProps } from "../ui/button";
import { Callout } from "../ui/callout";
import { cn } from "../ui/cn";
import { useAction, type Outcomes } from "./use-action";

interface Messages {
  byField: Record<string, string>;
  /** What no field of the form can show. */
  general?: string;
}

const NO_MESSAGES: Messages = { byField: {} };
const FormContext = createContext({ pending: false, messages: NO_MESSAGES });

/** A new value after each submission. */
export function useFormMessages(): Messages {
  return use(FormContext).messages;
}

export function useFieldProblem(name: string): string | undefined {
  return use(FormContext).messages.byField[name];
}

/** A problem with `scopes.2` belongs to the field `scopes`. */
function placeMessages({ message, fields = {} }: Problem, form: HTMLFormElement): Messages {
  const names = [...form.querySelectorAll<HTMLElement>("[data-field]")].map((field) => field.dataset.field);
  const byField: Messages["byField"] = {};
  let allPlaced = Object.keys(fields).length > 0;
  for (const [path, problem] of Object.entries(fields)) {
    const name = names.find((name) => name === path) ?? names.find((name) => path.startsWith(`${name}.`));
    if (name) byField[name] ??= problem;
    else allPlaced = false;
  }
  return { byField, general: allPlaced ? undefined : message };
}

export interface FormProps<Value> extends Omit<Outcomes<Value>, "onFailure"> {
  action: (form: FormData) => Promise<ActionResult<Value>>;
  resetOnSuccess?: boolean;
  className?: string;
  children?: ReactNode;
}

/** Submits by hand, because React empties a form after its `action`, even one that failed. */
export function Form<Value>({
  action,
  success,
  onSuccess,
  resetOnSuccess,
  className,
  children,
}: FormProps<Value>): ReactNode {
  const { pending, run } = useAction();
  const [messages, setMessages] = useState(NO_MESSAGES);
  const element = useRef<HTMLFormElement>(null);

  useEffect(() => {
    const first = element.current?.querySelector<HTMLElement>(
      "[data-invalid] :is(input, select, textarea):not([type=hidden])",
    );
    if (first) first.focus();
    else if (messages.general)
      element.current?.querySelector("[role=alert]")?.scrollIntoView({ block: "nearest" });
  }, [messages]);

  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    // React's events cross portals: a dialog's form must not submit the form that opened it.
    event.stopPropagation();
    if (pending) return;
    const form = event.currentTarget;
    const data = new FormData(form, event.nativeEvent.submitter);
    run(() => action(data), {
      success,
      onFailure: (failure) => setMessages(placeMessages(failure, form)),
      onSuccess: (value) => {
        setMessages(NO_MESSAGES);
        if (resetOnSuccess) form.reset();
        onSuccess?.(value);
      },
    });
  }

  return (
    <form ref={element} method="post" onSubmit={submit} className={cn("space-y-4", className)}>
      {messages.general && (
        <Callout tone="danger" role="alert" className="col-span-full w-full">
          {messages.general}
        </Callout>
      )}
      <FormContext value={{ pending, messages }}>{children}</FormContext>
    </form>
  );
}

export function SubmitButton(props: ButtonProps): ReactNode {
  return (
    <Button variant="primary" {...props} type="submit" needsScripts pending={use(FormContext).pending} />
  );
}
