import { XMLParser } from "fast-xml-parser";
import { z } from "zod";
import { allowanceId, pauseRequests, type Allowance } from "./request-limits";
import { anyRows } from "./readable-rows";
import { MAX_SENDS, type ServiceClient } from "./service-client";
import { SourceError, Throttled } from "./source-errors";

/** PyPI returns at most this many rows, so a reply of this length has more behind it. */
export const FULL_JOURNAL_PAGE = 50_000;

const JOURNAL: Allowance = { name: "journal", windows: [{ limit: 1, windowSeconds: 1 }], pausedAlone: true };
const DEFAULT_WAIT_SECONDS = 60;

export interface JournalRow {
  name: string;
  version: string | null;
  publishedAt: string | null;
  action: string;
  serial: number;
}

interface XmlValue {
  string?: string;
  int?: string;
  i4?: string;
  i8?: string;
  array?: { data?: { value?: XmlNode[] } };
  struct?: { member?: { name: string; value: XmlNode[] }[] };
}
type XmlNode = XmlValue | string;

interface XmlReply {
  methodResponse?: { params?: { param?: { value?: XmlNode[] } }; fault?: { value?: XmlNode[] } };
}

// Values stay text, or version "1.10" would become the number 1.1.
const parser = new XMLParser({ parseTagValue: false, isArray: (tag) => tag === "value" || tag === "member" });

/** An XML-RPC value as JSON. `<nil/>`, and the types that the journal does not use, are null. */
function decode(node: XmlNode | undefined): unknown {
  if (typeof node !== "object") return node;
  if (node.array) return (node.array.data?.value ?? []).map(decode);
  if (node.struct) {
    return Object.fromEntries((node.struct.member ?? []).map(({ name, value }) => [name, decode(value[0])]));
  }
  const integer = node.int ?? node.i4 ?? node.i8;
  return integer === undefined ? (node.string ?? null) : Number(integer);
}

async function pauseOrThrow(fault: unknown): Promise<void> {
  const { faultCode, faultString = "" } = fault as { faultCode?: number; faultString?: string };
  if (!faultString.startsWith("HTTPTooManyRequests")) {
    throw new SourceError(`PyPI's journal answered with fault ${Number(faultCode)}.`);
  }
  const seconds = Number(/(\d{1,5}) seconds?/.exec(faultString)?.[1] ?? DEFAULT_WAIT_SECONDS);
  await pauseRequests(allowanceId("PyPI", JOURNAL), seconds);
}

/** A fault comes with status 200; after one about rate, the next send waits its turn. */
async function post(pypi: ServiceClient, body: string): Promise<unknown> {
  for (let sends = 0; sends < MAX_SENDS; sends++) {
    const xml = await pypi.text("/pypi", {
      allowance: JOURNAL,
      headers: { "content-type": "text/xml" },
      body,
    });
    // The parser forgives a document that breaks off, which would read as a shorter journal.
    const reply = /<\/methodResponse>\s*$/.test(xml)
      ? (parser.parse(xml) as XmlReply).methodResponse
      : undefined;
    if (!reply?.fault) return decode(reply?.params?.param?.value?.[0]);
    await pauseOrThrow(decode(reply.fault.value?.[0]));
  }
  throw new Throttled("PyPI", new Date(Date.now() + DEFAULT_WAIT_SECONDS * 1000));
}

async function call<Shape>(
  pypi: ServiceClient,
  method: string,
  shape: z.ZodType<Shape>,
  argument?: number,
): Promise<Shape> {
  const params = argument === undefined ? "" : `<param><value><int>${argument}</int></value></param>`;
  const body = `<?xml version="1.0"?><methodCall><methodName>${method}</methodName><params>${params}</params></methodCall>`;
  const result = shape.safeParse(await post(pypi, body));
  if (!result.success) throw new SourceError("PyPI sent a journal that we do not understand.");
  return result.data;
}

export function lastSerial(pypi: ServiceClient): Promise<number> {
  return call(pypi, "changelog_last_serial", z.int());
}

export const journalRow = z
  .tuple([
    z.string().nullable(),
    z.string().nullable(),
    z.int().min(1).max(1e11).catch(0),
    z.string().nullable(),
    z.int(),
  ])
  .transform(([name, version, seconds, action, serial]): JournalRow => ({
    name: name ?? "",
    version,
    publishedAt: seconds ? new Date(seconds * 1000).toISOString() : null,
    action: action ?? "",
    serial,
  }));

/** Rows that should each be a `journalRow`. */
export function journalSince(pypi: ServiceClient, serial: number): Promise<unknown[]> {
  return call(pypi, "changelog_since_serial", anyRows, serial);
}
