import { MAX_PAGE_BYTES } from "../limits/page-size";
import { htmlScope } from "./html-scope";
import { jsonScope } from "./json-scope";
import { loadDocument, type PageDocument, type PageSource } from "./load-document";
import { readNamedField } from "./offer-fields";
import { flatten, PlanError, readPlan, type Field } from "./plan";
import { entitiesByName } from "./read-by-name";
import type { Scope } from "./scope";
import { isJsonPath } from "./selectors";
import type { Source, Sources } from "./sources";

export type Extracted = Record<string, unknown>;

const BYTES_PER_VALUE = 8;

class FieldReader {
  readonly sources = new Map<string, Source>();
  private size = 0;

  readRecord(fields: Field[], scope: Scope, prefix = ""): Extracted {
    const entries = fields.map((field) => {
      const values = this.readField(field, scope, prefix + field.name);
      this.spend(field.name);
      return [field.name, field.list && values.length > 0 ? values : (values[0] ?? null)];
    });
    return Object.fromEntries(entries) as Extracted;
  }

  private readField(field: Field, scope: Scope, path: string): unknown[] {
    const { selector, fields, list, description } = field;
    // A description that happens to be a valid selector is tried as one, but not on JSON.
    if (description && (!selector || (scope.selects === "json" && !isJsonPath(selector)))) return [];
    if (selector) {
      return scope
        .select(selector, list)
        .map((match) =>
          fields
            ? this.readRecord(fields, match.scope(), `${path}.`)
            : this.keep(match.read(field), path, scope.selects),
        );
    }
    if (!fields) {
      const found = readNamedField(field, scope);
      return found?.values.map((value) => this.keep(value, path, found.source)) ?? [];
    }
    const found = entitiesByName(field, scope);
    // A record that names nothing in the page's data just groups its fields.
    if (!list && found?.values.length !== 1)
      return [this.readRecord(fields, { ...scope, listed: undefined }, `${path}.`)];
    return (
      found?.values.map((entity) => {
        const tiers = [{ source: found.source, things: [entity] }];
        return this.readRecord(
          fields,
          { ...scope, tiers: () => tiers, listed: undefined, page: undefined },
          `${path}.`,
        );
      }) ?? []
    );
  }

  private keep(value: unknown, path: string, source: Source): unknown {
    this.spend(value);
    if (value !== null && !this.sources.has(path)) this.sources.set(path, source);
    return value;
  }

  /** Nested matches each repeat their text, so a result can be far larger than its page. */
  private spend(value: unknown): void {
    const text = typeof value === "object" ? JSON.stringify(value) : value;
    this.size += BYTES_PER_VALUE + (typeof text === "string" ? text.length : 0);
    if (this.size > MAX_PAGE_BYTES) throw new RangeError("the extracted data is too large");
  }
}

/** A selector of the wrong kind would find nothing, and its null would pass for "not on the page". */
function checkSelectorsSuit({ kind }: PageDocument, fields: Field[]): void {
  for (const [path, { selector, description }] of flatten(fields)) {
    if (!selector || description || isJsonPath(selector) === (kind === "json")) continue;
    throw new PlanError(
      path,
      kind === "json"
        ? "The page is JSON, which a CSS selector cannot read. Use a JSONPath such as $.name."
        : "The page is not valid JSON, so a JSONPath cannot read it. Use a CSS selector for HTML or XML.",
    );
  }
}

/**
 * Fills `fields` by the rules. A `RangeError` means that the page nests too deeply or the result is too large, and a
 * `PlanError` that a selector does not suit the page.
 */
export function fillFields(
  page: PageDocument,
  url: string | undefined,
  fields: Field[],
): { data: Extracted; sources: Sources } {
  checkSelectorsSuit(page, fields);
  const scope =
    page.kind === "json" ? jsonScope(page.json, page.conventions) : htmlScope(page.$, url, page.conventions);
  const reader = new FieldReader();
  const data = reader.readRecord(fields, scope);
  return { data, sources: Object.fromEntries(reader.sources) };
}

/** The values of `extract` on a page, by the rules and on this thread. */
export function readFields({
  extract,
  ...source
}: PageSource & { extract: Record<string, unknown> }): Extracted {
  return fillFields(loadDocument(source), source.url, readPlan(extract)).data;
}
