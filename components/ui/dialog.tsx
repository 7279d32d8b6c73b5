"use client";

import { X } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import { useRef, useState, type ReactNode, type SyntheticEvent } from "react";
import { Button, type ButtonProps } from "./button";
import { cn } from "./cn";
import { ConfirmClose, type Loss } from "./confirm-close";

const LONGEST_REDRAW_MS = 10_000;

export const OVERLAY = "fixed inset-0 z-40 bg-black/35 dark:bg-black/65";

export interface DialogProps {
  title: string;
  description?: ReactNode;
  /** A button that opens the dialog. Without one, pass `open` and `onOpenChange`. */
  trigger?: ReactNode;
  open?: boolean;
  onOpenChange?: (open: boolean) => void;
  wide?: boolean;
  children?: ReactNode;
}

/** What had the focus; for an item of a menu, which is about to go, the menu's button. */
function findOpener(): Element | null {
  const menuButtonId = document.activeElement?.closest("[role=menu]")?.getAttribute("aria-labelledby");
  return menuButtonId ? document.getElementById(menuButtonId) : document.activeElement;
}

/** The redraw after a change can remove the very button that began it, such as Revoke. The page then takes the focus. */
function focusWhileItLasts(opener: Element | null): void {
  const rescue = (): void => {
    if (document.activeElement === document.body)
      document.querySelector("main")?.focus({ preventScroll: true });
  };
  if (opener instanceof HTMLElement) opener.focus({ preventScroll: true });
  rescue();
  const redraws = new MutationObserver(() => opener?.isConnected || rescue());
  redraws.observe(document.body, { childList: true, subtree: true });
  setTimeout(() => redraws.disconnect(), LONGEST_REDRAW_MS);
}

/** Radix returns the focus only to a trigger that still exists. This returns it to any opener, or to the page. */
export function useFocusReturn(): Pick<Primitive.DialogContentProps, "onOpenAutoFocus" | "onCloseAutoFocus"> {
  const opener = useRef<Element | null>(null);

  function returnFocus(event: Event): void {
    event.preventDefault();
    if (document.querySelector("[role=dialog]")) return;
    focusWhileItLasts(opener.current);
  }

  return { onOpenAutoFocus: () => (opener.current = findOpener()), onCloseAutoFocus: returnFocus };
}

export function Dialog({
  title,
  description,
  trigger,
  open,
  onOpenChange,
  wide,
  children,
}: DialogProps): ReactNode {
  const focusReturn = useFocusReturn();
  const content = useRef<HTMLDivElement>(null);
  const editedForm = useRef<Element | null>(null);
  const [openedByTrigger, setOpenedByTrigger] = useState(false);
  const [loss, setLoss] = useState<Loss>();

  function setOpen(next: boolean): void {
    setLoss(undefined);
    setOpenedByTrigger(next);
    onOpenChange?.(next);
  }

  /** Esc and the corner's cross are easy to hit by accident. Cancel and Done mean what they say, and do not ask. */
  function askBeforeLosing(event: Event | SyntheticEvent): void {
    const isEdited = content.current?.contains(editedForm.current);
    const found = content.current?.querySelector("[data-not-copied]")
      ? "secret"
      : isEdited
        ? "input"
        : undefined;
    if (found) event.preventDefault();
    setLoss(found);
  }

  return (
    <Primitive.Root open={open ?? openedByTrigger} onOpenChange={setOpen}>
      {trigger && <Primitive.Trigger asChild>{trigger}</Primitive.Trigger>}
      <Primitive.Portal>
        <Primitive.Overlay
          className={cn(OVERLAY, "flex items-end justify-center sm:items-start sm:px-4 sm:pt-[8dvh]")}
        >
          <Primitive.Content
            {...(!description && { "aria-describedby": undefined })}
            {...focusReturn}
            ref={content}
            onChange={({ target }) => (editedForm.current = (target as Element).closest("form"))}
            onEscapeKeyDown={askBeforeLosing}
            // A stray click must not throw away what was typed, or a secret that is shown once.
            onInteractOutside={(event) => event.preventDefault()}
            className={cn(
              "arrive bg-surface shadow-raised relative max-h-[92dvh] w-full scroll-pb-20 overflow-y-auto rounded-t-xl border px-5 pt-5 outline-none sm:max-h-[86dvh] sm:rounded-xl",
              wide ? "sm:max-w-2xl" : "sm:max-w-md",
            )}
          >
            <Primitive.Title className="pr-8 text-base font-semibold">{title}</Primitive.Title>
            {description && (
              <Primitive.Description asChild>
                <div className="text-dense text-muted mt-1">{description}</div>
              </Primitive.Description>
            )}
            <div className="mt-4 space-y-4 not-has-data-dialog-footer:pb-5">{children}</div>
            <DialogClose
              variant="ghost"
              size="icon"
              aria-label="Close"
              onClick={askBeforeLosing}
              className="absolute top-3.5 right-3.5"
            >
              <X />
            </DialogClose>
            {loss && (
              <ConfirmClose loss={loss} onStay={() => setLoss(undefined)} onLeave={() => setOpen(false)} />
            )}
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

/** The last thing in a dialog. It stays in view while the rest scrolls. */
export function DialogFooter({ children }: { children: ReactNode }): ReactNode {
  return (
    <div
      data-dialog-footer
      className="bg-canvas sticky bottom-0 -mx-5 mt-5 flex flex-wrap justify-end gap-2 border-t px-5 py-3"
    >
      {children}
    </div>
  );
}

export function DialogClose(props: ButtonProps): ReactNode {
  return (
    <Primitive.Close asChild>
      <Button {...props} />
    </Primitive.Close>
  );
}
