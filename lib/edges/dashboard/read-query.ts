export type SearchParams = Promise<Record<string, string | string[] | undefined>>;

/** A page's parameters, with one value each and none blank. */
export async function readQuery(searchParams: SearchParams): Promise<Partial<Record<string, string>>> {
  const entries = Object.entries(await searchParams).map(([name, value]) => [
    name,
    [value].flat()[0]?.trim(),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value)) as Record<string, string>;
}
