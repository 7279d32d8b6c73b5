"use client";

import type { ReactNode } from "react";
import { CodeBlock } from "../ui/code";
import { Segments } from "../ui/segments";
import { LANGUAGES, SNIPPETS } from "./snippets/languages";
import type { SnippetCall } from "./snippets/snippet-call";
import { useLanguage } from "./use-language";

const OPTIONS = LANGUAGES.map((language) => ({ value: language, label: language }));

interface SnippetTabsProps {
  call: SnippetCall;
  baseUrl: string;
  /** Over the code. By default, the language. */
  label?: string;
  /** A key that has just been made, for a curl command that runs as it stands. */
  secret?: string;
}

export function SnippetTabs({ call, baseUrl, label, secret }: SnippetTabsProps): ReactNode {
  const [chosen, choose] = useLanguage();
  // The clients are only for routes that take an API key.
  const hasClients = call.access === "key";
  const language = hasClients ? chosen : "curl";
  return (
    <div className="min-w-0 space-y-2">
      {hasClients && <Segments label="Language" value={language} options={OPTIONS} onChange={choose} />}
      <CodeBlock
        label={label ?? (language === "curl" ? "Shell" : language)}
        code={SNIPPETS[language](call, baseUrl, secret)}
      />
    </div>
  );
}
