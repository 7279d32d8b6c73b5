/** Computes a value on first use, and only once. */
export function lazily<Result>(compute: () => Result): () => Result {
  let known: { value: Result } | undefined;
  return () => (known ??= { value: compute() }).value;
}
