import { curlSnippet } from "./curl";
import { goSnippet } from "./go";
import { nodeSnippet } from "./node";
import { phpSnippet } from "./php";
import { pythonSnippet } from "./python";
import { rubySnippet } from "./ruby";
import { rustSnippet } from "./rust";
import type { SnippetCall } from "./snippet-call";

/** Only curl is handed a secret. The clients read theirs from the environment, so that it stays out of source code. */
type WriteSnippet = (call: SnippetCall, baseUrl: string, secret?: string) => string;

export const SNIPPETS = {
  curl: curlSnippet,
  Node: nodeSnippet,
  Python: pythonSnippet,
  Go: goSnippet,
  Ruby: rubySnippet,
  PHP: phpSnippet,
  Rust: rustSnippet,
} satisfies Record<string, WriteSnippet>;

export type Language = keyof typeof SNIPPETS;
export const LANGUAGES = Object.keys(SNIPPETS) as Language[];
