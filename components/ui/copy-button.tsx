"use client";

import { Check, Copy } from "lucide-react";
import { useEffect, useState, type MouseEvent, type ReactNode } from "react";
import { toast } from "sonner";
import { Button } from "./button";
import { copyText, selectShownText } from "./copy-text";

const CONFIRMATION_MS = 2000;

interface CopyButtonProps {
  value: string;
  /** Such as "Copy key id". */
  label: string;
  /** Shows the word "Copy" beside the icon. */
  prominent?: boolean;
  onCopied?: () => void;
}

export function CopyButton({ value, label, prominent, onCopied }: CopyButtonProps): ReactNode {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [copied]);

  async function copy({ currentTarget: button }: MouseEvent): Promise<void> {
    if (await copyText(value)) {
      setCopied(true);
      onCopied?.();
    } else if (selectShownText(button, value)) toast("The text is selected. Press Ctrl+C or ⌘C to copy it.");
    else toast.error("Your browser does not allow copying from this page.");
  }

  return (
    <Button
      aria-label={label}
      variant={prominent ? "secondary" : "ghost"}
      className={prominent ? "relative" : "relative size-6 p-0 [&_svg]:size-3.5"}
      onClick={copy}
    >
      {copied ? <Check className="text-success" /> : <Copy />}
      {prominent && "Copy"}
      <span aria-live="polite" className="sr-only">
        {copied && "Copied"}
      </span>
    </Button>
  );
}
