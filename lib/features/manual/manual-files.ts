import { posix } from "node:path";

const FOLDER = "docs/using";
export const FRONT_PAGE = `${FOLDER}/README.md`;
const NAME = /^[a-z][a-z0-9-]*$/;

/** The Markdown file behind `/docs/<slug>`. Only the customers' part of the manual is served. */
export function fileOf(slug: string[]): string | undefined {
  if (!slug.every((part) => NAME.test(part))) return undefined;
  const [name, language, ...more] = slug;
  if (name === undefined) return FRONT_PAGE;
  if (name !== "clients") return language === undefined ? `${FOLDER}/${name}.md` : undefined;
  if (more.length > 0) return undefined;
  return language === "node" ? "sdk/README.md" : posix.join("clients", language ?? "", "README.md");
}

function addressOf(file: string): string | undefined {
  const [, page] = /^docs\/using\/([\w-]+)\.md$/.exec(file) ?? [];
  if (page) return page === "README" ? "/docs" : `/docs/${page}`;
  if (file === "sdk/README.md") return "/docs/clients/node";
  return /^clients\/(\w+\/)?README\.md$/.test(file) ? `/docs/${posix.dirname(file)}` : undefined;
}

/** Where a link in `file` leads on this server. Undefined when it names a file that is not served. */
export function resolveLink(file: string, link: string): string | undefined {
  if (/^(#|\/|https?:|mailto:)/.test(link)) return link;
  const [path = "", section] = link.split("#");
  const address = addressOf(posix.join(posix.dirname(file), path));
  return address && section ? `${address}#${section}` : address;
}
