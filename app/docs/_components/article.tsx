import type { ReactElement, ReactNode } from "react";
import Markdown, { type Components } from "react-markdown";
import rehypeSlug from "rehype-slug";
import remarkGfm from "remark-gfm";
import { Code, CodeBlock } from "@/components/ui/code";
import { resolveLink } from "@/lib/features/manual/manual-files";
import type { ManualPage } from "@/lib/features/manual/read-manual";

const LANGUAGE_NAMES: Record<string, string> = {
  sh: "Shell",
  js: "JavaScript",
  ts: "TypeScript",
  json: "JSON",
  yaml: "YAML",
  python: "Python",
  go: "Go",
  ruby: "Ruby",
  php: "PHP",
  rust: "Rust",
};

const ELEMENTS: Components = {
  h1: ({ children }) => <h1 className="text-2xl font-semibold tracking-tight">{children}</h1>,
  h2: ({ id, children }) => (
    <h2 id={id} className="scroll-mt-16 pt-6 text-lg font-semibold tracking-tight">
      {children}
    </h2>
  ),
  h3: ({ id, children }) => (
    <h3 id={id} className="scroll-mt-16 pt-3 font-semibold">
      {children}
    </h3>
  ),
  ul: ({ children }) => <ul className="list-disc space-y-1.5 pl-5">{children}</ul>,
  ol: ({ start, children }) => (
    <ol start={start} className="list-decimal space-y-1.5 pl-5">
      {children}
    </ol>
  ),
  code: ({ children }) => <Code>{children}</Code>,
  pre({ children }) {
    const { className = "", children: code = "" } = (
      children as ReactElement<{ className?: string; children?: string }>
    ).props;
    return (
      <CodeBlock
        label={LANGUAGE_NAMES[className.replace("language-", "")] ?? "Example"}
        code={code.trimEnd()}
        className="my-3"
      />
    );
  },
  table: ({ children }) => (
    <div
      role="group"
      aria-label="Table"
      tabIndex={0}
      className="overflow-x-auto rounded-lg border -outline-offset-2"
    >
      <table className="text-dense w-full min-w-md [&_code]:wrap-normal">{children}</table>
    </div>
  ),
  th: ({ children }) => (
    <th scope="col" className="bg-canvas text-muted px-3 py-2 text-left text-xs font-medium">
      {children}
    </th>
  ),
  td: ({ children }) => <td className="border-t px-3 py-2 align-top">{children}</td>,
};

export function Article({ page: { file, markdown } }: { page: ManualPage }): ReactNode {
  const components: Components = {
    ...ELEMENTS,
    a({ href = "", children }) {
      const address = resolveLink(file, href);
      return address ? (
        <a href={address} className="link underline">
          {children}
        </a>
      ) : (
        children
      );
    },
  };
  return (
    <article className="min-w-0 space-y-3 leading-6 wrap-break-word">
      <Markdown remarkPlugins={[remarkGfm]} rehypePlugins={[rehypeSlug]} components={components}>
        {markdown}
      </Markdown>
    </article>
  );
}
