import { JSONPathRecursionLimitError } from "json-p3";
import { PlanError } from "./plan";
import { readPage, type ExtractionTask, type PageReading } from "./read-page";

/** An error loses its class on the way out of a thread, so the expected ones are returned as values. */
export type ExtractionOutcome =
  | { kind: "read"; reading: PageReading }
  | { kind: "past_limit" }
  | { kind: "unsuitable_field"; path: string[]; problem: string };

export default function extract(task: ExtractionTask): ExtractionOutcome {
  try {
    return { kind: "read", reading: readPage(task) };
  } catch (error) {
    if (error instanceof RangeError || error instanceof JSONPathRecursionLimitError)
      return { kind: "past_limit" };
    if (error instanceof PlanError)
      return { kind: "unsuitable_field", path: error.path, problem: error.message };
    throw error;
  }
}
