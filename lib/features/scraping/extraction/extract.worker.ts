import { readFields, type Extracted, type ExtractionTask } from "./read-fields";

/** Null when the page or its result is past a limit. */
export default function extract(task: ExtractionTask): Extracted | null {
  try {
    return readFields(task);
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
}
