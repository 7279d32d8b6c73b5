import { classWords } from "../class-words";
import { walkElements, type PageElement } from "../page-tree";
import type { MainContent } from "./main-content";
import { SKU_LABELS } from "./vocabulary";

const MAX_LABEL_RUN = 200;
const MAX_DISTANCE = 30_000;
const CODE = String.raw`(?=[\w./-]{0,39}\d)[A-Za-z\d][\w./-]{1,38}[A-Za-z\d](?![\w/-])`;
const LABELLED = SKU_LABELS.map((label) => ({
  label: new RegExp(label, "iu"),
  withCode: new RegExp(`${label}(?!\\p{L})[\\s.:：#№°\\u200e\\u200f–-]{1,8}(${CODE})`, "iu"),
}));
const ONLY_A_CODE = new RegExp(`^#?(${CODE})$`);
const SKU_CLASS = /\bsku\b|\b(?:product|item|article) ?(?:code|number|reference)\b/;
const ID_ATTRIBUTE = /^data-(?!.*(?:categ|brand|shop|store|seller|user))/;

type IsElsewhere = (element: PageElement) => boolean;

interface Found {
  code: string;
  distance: number;
}

function nearest(found: Found[]): string | undefined {
  const [first, ...others] = found.sort((left, right) => left.distance - right.distance);
  // Several codes side by side are those of variants or of a list.
  const isContested = others.some(
    ({ code, distance }) => code !== first?.code && distance - (first?.distance ?? 0) < 100,
  );
  return isContested ? undefined : first?.code;
}

/** The code that the page prints after a label such as "SKU" or "Item no.", or in an element named for it. */
export function findPrintedSku(content: MainContent, isElsewhere: IsElsewhere): string | undefined {
  const byLabel = LABELLED.map((): Found[] => []);
  const byClass: Found[] = [];
  content.runs.forEach(({ text, parent }, index, runs) => {
    const distance = content.distanceOf(parent);
    if (text.length > MAX_LABEL_RUN || distance > MAX_DISTANCE) return;
    LABELLED.forEach(({ label, withCode }, rank) => {
      if (!label.test(text)) return;
      const line = runs.slice(index, index + 3).map((run) => run.text.slice(0, MAX_LABEL_RUN));
      const match = withCode.exec(line.join(" "));
      if (match?.[1] && match.index < text.length && !isElsewhere(parent))
        byLabel[rank]?.push({ code: match[1], distance });
    });
    const code = ONLY_A_CODE.exec(text)?.[1];
    if (code && SKU_CLASS.test(classWords(parent)) && !isElsewhere(parent)) byClass.push({ code, distance });
  });
  const [surest = [], usual = [], vague = []] = byLabel;
  return nearest([surest, usual, byClass, vague].find((found) => found.length > 0) ?? []);
}

/** The one `data-sku` or form field named `sku` in the main content. */
export function findMarkedSku(content: MainContent, isElsewhere: IsElsewhere): string | undefined {
  const codes = new Set<string>();
  for (const element of content.spans.keys()) {
    const { attribs } = element;
    const code =
      attribs["data-sku"] ?? attribs["data-product-sku"] ?? (attribs.name === "sku" ? attribs.value : "");
    if (code && ONLY_A_CODE.test(code) && content.distanceOf(element) < 3000 && !isElsewhere(element))
      codes.add(code);
  }
  return codes.size === 1 ? [...codes][0] : undefined;
}

/** The code in the page's address, if the page's own forms or data attributes identify the product by it too. */
export function findAddressSku(nodes: PageElement[], addresses: string[]): string | undefined {
  const parts = addresses.flatMap((address) => {
    const url = URL.parse(address, "https://page.invalid");
    const ids = [...(url?.searchParams ?? [])].filter(([name]) =>
      /^(?:p|product|item)?_?id$|^sku$/i.test(name),
    );
    return [...(url?.pathname.split(/[^A-Za-z\d]+/) ?? []), ...ids.map(([, value]) => value)];
  });
  // A long number may have letters around it, as in /p4817720.
  const numbers = parts.flatMap((part) => part.match(/\d{6,}/g) ?? []);
  const codes = new Set(
    [...parts, ...numbers].filter((part) => part.length <= 20 && /^(?=.*\d)\w{6,}$/.test(part)),
  );
  const used = new Set<string>();
  if (codes.size === 0) return undefined;
  walkElements(nodes, ({ name, attribs }) => {
    for (const [attribute, value] of Object.entries(attribs)) {
      const identifies = ID_ATTRIBUTE.test(attribute) || (name === "input" && attribute === "value");
      if (identifies && codes.has(value)) used.add(value);
    }
  });
  const whole = [...used].filter((code) => parts.includes(code));
  const [only, another] = whole.length > 0 ? whole : used;
  return another === undefined ? only : undefined;
}
