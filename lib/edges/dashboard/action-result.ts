export interface Problem {
  ok: false;
  message: string;
  /** A message per field of the form. */
  fields?: Record<string, string>;
}

export type ActionResult<Value = void> = { ok: true; value: Value } | Problem;
