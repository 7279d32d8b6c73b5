import type { ReactNode } from "react";
import { Pagination } from "@/components/filters/pagination";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { PageHeader } from "@/components/ui/page-header";
import type { ActionResult } from "@/lib/edges/dashboard/action-result";
import type { Page } from "@/lib/base/input/paging";

interface ListPageProps<Item> {
  title: string;
  found: ActionResult<Page<Item>>;
  table: (items: Item[]) => ReactNode;
}

/** The whole of a list that the Billing page shows the start of. */
export function ListPage<Item>({ title, found, table }: ListPageProps<Item>): ReactNode {
  return (
    <>
      <PageHeader title={title} back={{ href: "/billing", label: "Billing" }} />
      {found.ok ? <Card flush>{table(found.value.data)}</Card> : <Callout>{found.message}</Callout>}
      <Pagination nextCursor={found.ok ? found.value.next_cursor : null} />
    </>
  );
}
