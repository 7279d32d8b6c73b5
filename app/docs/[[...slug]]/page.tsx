import type { Metadata } from "next";
import { notFound } from "next/navigation";
import { connection } from "next/server";
import type { ReactNode } from "react";
import { PublicShell } from "@/components/public-shell";
import { readManualContents, readManualPage, type ManualPage } from "@/lib/features/manual/read-manual";
import { Article } from "../_components/article";
import { ManualContents } from "../_components/manual-contents";

interface Props {
  params: Promise<{ slug?: string[] }>;
}

async function loadPage({ params }: Props): Promise<ManualPage> {
  // The server's address is known only once it runs, not when the dashboard is built.
  await connection();
  return readManualPage((await params).slug ?? []) ?? notFound();
}

export async function generateMetadata(props: Props): Promise<Metadata> {
  return { title: (await loadPage(props)).title };
}

export default async function DocsPage(props: Props): Promise<ReactNode> {
  const page = await loadPage(props);
  return (
    <PublicShell>
      <div className="mx-auto grid max-w-272 grid-cols-1 items-start gap-x-12 gap-y-6 lg:grid-cols-[14rem_minmax(0,1fr)]">
        <ManualContents key={page.file} sections={readManualContents()} />
        <Article page={page} />
      </div>
    </PublicShell>
  );
}
