import type { Tier } from "./choose-subject";
import type { PageConventions } from "./convert-value";
import type { Field } from "./plan";
import type { ShownProduct } from "./shown/shown-product";
import type { Source } from "./sources";

/** What a record's fields are read from: a whole page, or the part of it that a selector or a name led to. */
export interface Scope {
  conventions: PageConventions;
  /** What `select` finds its values with. */
  selects: Source;
  select(selector: string, all: boolean): Match[];
  /** Where a field is looked up by its name, best first. */
  tiers(): Tier[];
  /** Things that a list of records may mean when no property has its name. */
  listed?(): Tier | undefined;
  /** Only for a whole page: offers that belong to no product, and what the page shows. */
  page?: { strayOffers(): Tier[]; shown(): ShownProduct };
}

/** An element that a CSS selector found, or a value that a JSONPath did. */
export interface Match {
  read(field: Field): unknown;
  scope(): Scope;
}

export interface Found<Value> {
  values: Value[];
  source: Source;
}
