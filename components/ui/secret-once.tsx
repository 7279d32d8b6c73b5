"use client";

import { useState, type ReactNode } from "react";
import { Callout } from "./callout";
import { CopyButton } from "./copy-button";

/** `label` names the secret, such as "signing secret". */
export function SecretOnce({ label, secret }: { label: string; secret: string }): ReactNode {
  const [copied, setCopied] = useState(false);
  return (
    // A dialog asks before it closes on a secret that is marked as not copied.
    <div data-not-copied={!copied || undefined} onCopy={() => setCopied(true)} className="space-y-3">
      <div className="bg-canvas flex items-center gap-3 rounded-lg border p-2 pl-3">
        <code
          data-secret
          translate="no"
          className="text-dense min-w-0 flex-1 font-mono break-all whitespace-pre-wrap select-all"
        >
          {secret}
        </code>
        <CopyButton value={secret} label={`Copy ${label}`} prominent onCopied={() => setCopied(true)} />
      </div>
      <Callout tone="warning">
        Copy this {label} now and keep it somewhere safe. It is not shown again.
      </Callout>
    </div>
  );
}
