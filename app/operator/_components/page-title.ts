import type { Metadata } from "next";
import { requireOperator } from "@/lib/edges/dashboard/operator-gates";

/** A page's `generateMetadata`. A fixed title would be sent along with the 404 that everyone else gets. */
export function pageTitle(title: string): () => Promise<Metadata> {
  return async () => {
    await requireOperator();
    return { title: `${title} · Back office` };
  };
}
