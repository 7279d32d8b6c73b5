import { notFound } from "@/lib/base/errors/app-error";
import { objectId } from "@/lib/base/input/fields";

/**
 * Checks that an id is a string. A browser can send anything to a server action, and Prisma would treat an object as a
 * filter and undefined as no filter.
 */
export function readId(id: unknown, what: string): string {
  const { data } = objectId.safeParse(id);
  if (!data) throw notFound(what);
  return data;
}
