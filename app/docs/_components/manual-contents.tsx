"use client";

import Link from "next/link";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { CONTENTS_LINK, FoldingContents } from "@/components/folding-contents";
import type { ManualSection } from "@/lib/features/manual/read-manual";

export function ManualContents({ sections }: { sections: ManualSection[] }): ReactNode {
  const here = usePathname();
  return (
    <div className="flex flex-col gap-3 lg:sticky lg:top-20 lg:max-h-[calc(100dvh-6rem)]">
      <FoldingContents>
        {sections.map(({ title, pages }) => (
          <div key={title}>
            <p className="px-2 pb-1 font-semibold">{title}</p>
            {pages.map(({ title, href }) => (
              <Link
                key={href}
                href={href}
                prefetch={false}
                aria-current={href === here ? "page" : undefined}
                className={CONTENTS_LINK}
              >
                {title}
              </Link>
            ))}
          </div>
        ))}
      </FoldingContents>
    </div>
  );
}
