/** Prisma passes text to LIKE as it is, where these three characters have a meaning. */
export function literally(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}

/** A Prisma filter for a column that holds `text` in any letter case. */
export function containing(text: string): { contains: string; mode: "insensitive" } {
  return { contains: literally(text), mode: "insensitive" };
}
