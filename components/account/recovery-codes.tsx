"use client";

import { Download } from "lucide-react";
import { useState, type ReactNode } from "react";
import { ButtonAnchor } from "@/components/ui/button";
import { CopyButton } from "@/components/ui/copy-button";

export function RecoveryCodes({ codes }: { codes: string[] }): ReactNode {
  const text = `${codes.join("\n")}\n`;
  const [saved, setSaved] = useState(false);
  const noteSaved = (): void => setSaved(true);
  return (
    <div data-not-copied={!saved || undefined} onCopy={noteSaved} className="space-y-3">
      <ul
        translate="no"
        aria-label="Recovery codes"
        className="bg-canvas grid grid-cols-[repeat(auto-fit,minmax(9rem,1fr))] gap-x-3 gap-y-1.5 rounded-lg border p-3 text-center font-mono text-xs"
      >
        {codes.map((code) => (
          <li key={code}>{code}</li>
        ))}
      </ul>
      <div className="grid grid-cols-2 gap-2">
        <CopyButton prominent value={text} label="Copy recovery codes" onCopied={noteSaved} />
        <ButtonAnchor
          onClick={noteSaved}
          download="hypedata-recovery-codes.txt"
          href={`data:text/plain,${encodeURIComponent(text)}`}
        >
          <Download />
          Download
        </ButtonAnchor>
      </div>
    </div>
  );
}
