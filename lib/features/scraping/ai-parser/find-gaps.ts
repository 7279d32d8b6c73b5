import { flatten, isRecord, type Field } from "../extraction/plan";

function isDescribed(field: Field): boolean {
  return flatten([field]).some(([, { description }]) => description !== undefined);
}

/**
 * The fields to ask the model for: those that the rules left empty. A list that has entries is left alone, since the
 * model's entries could not be matched to them, unless a field inside it is described in words.
 */
export function findGaps(fields: Field[], data: Record<string, unknown>): Field[] {
  return fields.flatMap((field) => {
    const value = data[field.name];
    // The model is sent text, so it has no markup to give back.
    if (field.type === "html") return [];
    if (field.fields && isRecord(value)) {
      const inner = findGaps(field.fields, value);
      return inner.length > 0 ? [{ ...field, fields: inner }] : [];
    }
    return value === null || (field.list && field.fields && isDescribed(field)) ? [field] : [];
  });
}

export function wantsLinks(fields: Field[]): boolean {
  return flatten(fields).some(
    ([, { name, type, attribute, description }]) =>
      type === "url" ||
      /\b(href|src|url|link|image)s?\b/i.test(`${name.replaceAll("_", " ")} ${attribute} ${description}`),
  );
}
