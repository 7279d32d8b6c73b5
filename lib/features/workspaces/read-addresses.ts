import { z } from "zod";
import { emailAddress } from "@/lib/base/input/fields";

const MAX_PASTED_LENGTH = 20_000;
const MAX_NAMED_ENTRIES = 5;
const MAX_SHOWN_LENGTH = 60;

// A quoted name, such as "Doe, Jo", before its address.
const QUOTED_NAME = /["“][^"“”\n]{0,200}["”] ?(?=<)/g;
const INVISIBLE = /[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]/g;
const HEADING = /^"?(e-?mails?( address(es)?)?|address)"?$/i;
/** An address, or one that has lost its @. */
const MEANT_AS_ADDRESS = /@|%40|\w\.(com|org|net|io)$/i;

export interface AddressList {
  /** Lower case, without repeats, in the order given. */
  addresses: string[];
  unreadable: string[];
}

function unwrap(word: string): string {
  return word
    .trim()
    .replace(/^[(["'“‘]{1,4}/, "")
    .replace(/^(?:to|cc|bcc):|^mailto:([^?]*).*/i, "$1")
    .replace(/[)\]"'”’.]{1,4}$/, "")
    .replaceAll("%40", "@");
}

function bareAddresses(text: string): string[] {
  return text.split(/\s+|(?<=\])(?=\()/).filter((word) => MEANT_AS_ADDRESS.test(word));
}

/** What an entry offers as addresses. Whatever stands just before `<…>` is a name, even if it looks like one. */
function candidatesIn(entry: string): string[] {
  // Text and the contents of brackets alternate.
  const parts = entry.split(/<([^<>]*)>/);
  return parts
    .flatMap((part, index) => {
      if (index % 2 === 1) return [part];
      const addresses = bareAddresses(part);
      const endsInName = index < parts.length - 1 && part.trim().endsWith(addresses.at(-1) ?? "");
      return endsInName ? addresses.slice(0, -1) : addresses;
    })
    .map(unwrap);
}

/** The entries of a line, less a spreadsheet's other columns and the `Doe` of Outlook's `Doe, Jo <jo@example.com>`. */
function entriesOf(line: string): string[] {
  const entries = line.split(/[,;|\t、]/).flatMap((entry) => entry.trim() || []);
  const meant = entries.filter((entry) => MEANT_AS_ADDRESS.test(entry));
  if (meant.length === 0 && entries.some((entry) => HEADING.test(entry))) return [];
  const isRow = meant.length === 1 && (line.includes("\t") || entries[0] !== meant[0]);
  if (isRow) return meant;
  return entries.filter(
    (entry, index) => candidatesIn(entry).length > 0 || !/^[^@<]+</.test(entries[index + 1] ?? ""),
  );
}

/** Reads addresses as people paste them from mail programs, spreadsheets and chat. */
export function readAddresses(pasted: string): AddressList {
  const addresses = new Set<string>();
  const unreadable: string[] = [];
  const text = pasted.normalize("NFKC").replace(INVISIBLE, "").replace(QUOTED_NAME, "");
  for (const entry of text.split(/[\r\n]+/).flatMap(entriesOf)) {
    const candidates = candidatesIn(entry);
    if (candidates.length === 0) unreadable.push(entry);
    for (const candidate of candidates) {
      const { data } = emailAddress.safeParse(candidate);
      if (data) addresses.add(data);
      else unreadable.push(candidate || entry);
    }
  }
  return { addresses: [...addresses], unreadable };
}

function nameEntries(entries: string[]): string {
  const named = entries.slice(0, MAX_NAMED_ENTRIES).map((entry) => `“${entry.slice(0, MAX_SHOWN_LENGTH)}”`);
  const more = entries.length - named.length;
  return named.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** Pasted text, or an array of it. One unreadable entry refuses the whole list. */
export function addressList(maxAddresses: number): z.ZodType<string[], string | string[]> {
  return z.union([z.string(), z.array(z.string())]).transform((given, context): string[] => {
    const refuse = (problem: string): never => {
      context.addIssue(problem);
      return z.NEVER;
    };
    const pasted = [given].flat().join("\n");
    if (pasted.length > MAX_PASTED_LENGTH) return refuse(`Paste at most ${MAX_PASTED_LENGTH} characters.`);
    const { addresses, unreadable } = readAddresses(pasted);
    if (unreadable.length > 0) return refuse(`Not an email address: ${nameEntries(unreadable)}.`);
    if (addresses.length === 0) return refuse("Enter at least one email address.");
    if (addresses.length > maxAddresses) return refuse(`Give at most ${maxAddresses} addresses at once.`);
    return addresses;
  });
}
