import { Throttled } from "./source-errors";

/** Runs each step to its end or its failure, so that none keeps another from running. Then throws the first failure. */
export async function* independentSteps<Result>(
  ...steps: (() => AsyncIterable<Result>)[]
): AsyncGenerator<Result> {
  const failures: unknown[] = [];
  for (const step of steps) {
    try {
      yield* step();
    } catch (error) {
      failures.push(error);
    }
  }
  // A step that only has to wait must not hide one that is broken.
  if (failures.length > 0) throw failures.find((error) => !(error instanceof Throttled)) ?? failures[0];
}
