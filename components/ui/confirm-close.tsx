"use client";

import { AlertDialog } from "radix-ui";
import type { ReactNode } from "react";
import { Button } from "./button";

const QUESTIONS = {
  secret: {
    title: "Close without copying?",
    description: "You have not copied this secret, and it cannot be shown again.",
    stay: "Go back",
    leave: "Close anyway",
  },
  input: {
    title: "Discard your changes?",
    description: "What you entered has not been saved.",
    stay: "Keep editing",
    leave: "Discard",
  },
};

/** What closing a dialog would lose. */
export type Loss = keyof typeof QUESTIONS;

interface ConfirmCloseProps {
  loss: Loss;
  onStay: () => void;
  onLeave: () => void;
}

export function ConfirmClose({ loss, onStay, onLeave }: ConfirmCloseProps): ReactNode {
  const { title, description, stay, leave } = QUESTIONS[loss];
  return (
    <AlertDialog.Root open onOpenChange={onStay}>
      <AlertDialog.Portal>
        <AlertDialog.Overlay className="fixed inset-0 z-40 grid place-items-center bg-black/25 p-4">
          <AlertDialog.Content className="arrive bg-surface shadow-raised w-full max-w-sm rounded-xl border p-5">
            <AlertDialog.Title className="text-base font-semibold">{title}</AlertDialog.Title>
            <AlertDialog.Description className="text-dense text-muted mt-1">
              {description}
            </AlertDialog.Description>
            <div className="mt-5 flex justify-end gap-2">
              <AlertDialog.Cancel asChild>
                <Button>{stay}</Button>
              </AlertDialog.Cancel>
              <Button variant="danger-outline" onClick={onLeave}>
                {leave}
              </Button>
            </div>
          </AlertDialog.Content>
        </AlertDialog.Overlay>
      </AlertDialog.Portal>
    </AlertDialog.Root>
  );
}
