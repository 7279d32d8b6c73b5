import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "@/lib/base/config/package-files";
import { serverSettings } from "@/lib/base/config/server";
import { fileOf, FRONT_PAGE, resolveLink } from "./manual-files";

export interface ManualPage {
  file: string;
  title: string;
  markdown: string;
}

export interface ManualSection {
  title: string;
  pages: { title: string; href: string }[];
}

const read = (file: string): string => readFileSync(/* turbopackIgnore: true */ packagePath(file), "utf8");

/** A page of the manual, with this server's address in its examples. */
export function readManualPage(slug: string[]): ManualPage | undefined {
  const file = fileOf(slug);
  if (!file || !existsSync(/* turbopackIgnore: true */ packagePath(file))) return undefined;
  const markdown = read(file).replace(
    /\$HYPEDATA_URL\b|https:\/\/your-server\.example/g,
    () => serverSettings().APP_URL,
  );
  return { file, title: /^# (.+)/.exec(markdown)?.[1] ?? "Documentation", markdown };
}

/** The front page's headings and the links listed under each, so that the contents are written once. */
export function readManualContents(): ManualSection[] {
  const [, ...sections] = read(FRONT_PAGE).split(/^## /m);
  return sections.map((section) => ({
    title: section.slice(0, section.indexOf("\n")),
    pages: [...section.matchAll(/^- \[(.+?)\]\((.+?)\)/gm)].flatMap(([, title = "", link = ""]) => {
      const href = resolveLink(FRONT_PAGE, link);
      return href ? { title, href } : [];
    }),
  }));
}
