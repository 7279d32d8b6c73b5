import type { Caller } from "../caller";
import { isNumeric, isRecord, type Field } from "../extraction/plan";
import type { Extracted } from "../extraction/read-fields";
import type { Question } from "../extraction/read-page";
import type { Sources } from "../extraction/sources";
import { FIXTURE_HOST } from "../fixture-page";
import { answerSchema } from "./answer-schema";
import { askModel, ModelFailure } from "./ask-model";
import { PageEvidence } from "./page-evidence";

/** Checking an entry reads the page's text on the main thread, so their number is bounded. */
const MAX_VALUES = 5000;

export interface Filled {
  data: Extracted;
  sources: Sources;
}

type Answer = Record<string, unknown>;

/** Keeps only the fields that were asked for, and of those only the values that the page holds. */
function confirmAnswer(answer: Answer, { fields, pageText, conventions }: Question): Extracted {
  const evidence = new PageEvidence(pageText, conventions);
  let count = 0;

  function confirmOne(field: Field, given: unknown): unknown {
    if (++count > MAX_VALUES) throw new ModelFailure("sent too large an answer", false);
    if (!field.fields) return evidence.confirm(given, field.type);
    const record = isRecord(given) ? confirmRecord(field.fields, given) : {};
    return Object.values(record).some((value) => value !== null) ? record : null;
  }

  function confirmRecord(wanted: Field[], given: Answer): Extracted {
    const entries = wanted.map((field) => {
      const value = Object.hasOwn(given, field.name) ? given[field.name] : null;
      const confirmed = (field.list ? [value].flat() : [value])
        .map((one) => confirmOne(field, one))
        .filter((one) => one !== null);
      return [field.name, field.list && confirmed.length > 0 ? confirmed : (confirmed[0] ?? null)];
    });
    return Object.fromEntries(entries) as Extracted;
  }

  return confirmRecord(fields, answer);
}

/** What a test key gets in place of the model's answer: a value of the right type for each field. */
export function sampleAnswer(fields: Field[]): Extracted {
  const sampleOf = ({ fields: inner, type }: Field): unknown => {
    if (inner) return sampleAnswer(inner);
    if (type === "url") return `https://${FIXTURE_HOST}/sample`;
    return isNumeric(type) ? 1 : type === "boolean" || "Sample value";
  };
  return Object.fromEntries(
    fields.map((field) => [field.name, field.list ? [sampleOf(field)] : sampleOf(field)]),
  );
}

export async function answerQuestion(question: Question, caller: Caller): Promise<Extracted> {
  const answer = await askModel(answerSchema(question.fields), question.pageText, caller);
  if (!question.fields.some(({ name }) => Object.hasOwn(answer, name)))
    throw new ModelFailure("answered with none of the fields it was asked for", true);
  return confirmAnswer(answer, question);
}

/** Lays the model's values into the gaps of what the rules found. */
export function fillGaps({ data, sources }: Filled, gaps: Field[], answer: Extracted): Filled {
  const allSources = new Map(Object.entries(sources));

  function credit({ fields }: Field, values: unknown[], path: string): void {
    allSources.delete(path);
    if (!fields && values.some((value) => value !== null)) allSources.set(path, "ai");
    for (const inner of fields ?? [])
      credit(
        inner,
        values.filter(isRecord).flatMap((record) => record[inner.name]),
        `${path}.${inner.name}`,
      );
  }

  function merge(known: Extracted, fields: Field[], given: Extracted, prefix: string): Extracted {
    const filled = fields.flatMap((field): [string, unknown][] => {
      const [before, value] = [known[field.name], given[field.name]];
      if (value === null) return [];
      if (field.fields && isRecord(before) && isRecord(value))
        return [[field.name, merge(before, field.fields, value, `${prefix}${field.name}.`)]];
      credit(field, [value].flat(), prefix + field.name);
      return [[field.name, value]];
    });
    return { ...known, ...Object.fromEntries(filled) };
  }

  const merged = merge(data, gaps, answer, "");
  return { data: merged, sources: Object.fromEntries(allSources) };
}
