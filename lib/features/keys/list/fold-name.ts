import { Prisma } from "@/lib/base/db/generated/client";

// Names are compared without accents or letter case, by built-in functions only: `unaccent` needs a superuser.

/** Letters that Unicode does not take apart into a plain letter and an accent, and what each is read as. */
const [MARKED, PLAIN] = ["øØłŁđĐıς", "oollddiσ"];
const ACCENTS = "[\\u0300-\\u036f]";

/** The name of the key `k`, as it is sorted and searched. Most names are ASCII, and skip the slow part. */
export const FOLDED_NAME = Prisma.raw(`(CASE WHEN octet_length(k.name) = length(k.name) THEN lower(k.name)
  ELSE lower(translate(replace(regexp_replace(normalize(k.name, NFKD), '${ACCENTS}', '', 'g'), 'ß', 'ss'), '${MARKED}', '${PLAIN}'))
  END)`);

function foldedLetters(text: string): string[] {
  const bare = text
    .normalize("NFKD")
    .replace(new RegExp(ACCENTS, "g"), "")
    .toLowerCase()
    .replaceAll("ß", "ss");
  return Array.from(bare, (letter) => PLAIN[MARKED.indexOf(letter)] ?? letter);
}

/** Whether the name of the key `k` holds `text`: "muller" finds "Müller". */
export function nameHolds(text: string): Prisma.Sql {
  const letters = foldedLetters(text);
  // In the C locale Postgres lower-cases only ASCII, so the other letters that are searched for are mapped here.
  const cased = [...new Set(letters)].filter(
    (letter) => letter > "\x7f" && letter.toUpperCase().length === letter.length,
  );
  const capitals = cased.map((letter) => letter.toUpperCase());
  return Prisma.sql`strpos(translate(${FOLDED_NAME}, ${capitals.join("")}, ${cased.join("")}), ${letters.join("")}) > 0`;
}
