import { notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";

/** A server action's argument can be anything, and Prisma would take an object for a filter and undefined for none. */
export function readId(id: unknown, what: string): string {
  const { data } = objectId.safeParse(id);
  if (!data) throw notFound(what);
  return data;
}
