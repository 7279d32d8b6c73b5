import { applyEdits, findNodeAtLocation, modify, parseTree } from "jsonc-parser";
import { parseJson } from "./call-service";
import { misconfigured } from "./service";

export function isJsonObject(text: string): boolean {
  const value = parseJson(text);
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Edits the text in place. Parsing and writing it again would round a neighbour that is a long number. */
export function setJsonField(text: string, field: string, value: string): string {
  if (!isJsonObject(text))
    throw misconfigured("The secret is not a JSON object, so it has no fields.", "field");
  const edited = applyEdits(text, modify(text, [field], value, {}));
  if ((JSON.parse(edited) as Record<string, unknown>)[field] === value) return edited;
  throw misconfigured("The secret has this field twice. Remove one of them.", "field");
}

/** The text of the value at `path`, exactly as it was written. */
export function jsonTextAt(text: string, path: string[]): string | undefined {
  const tree = parseTree(text);
  const node = tree && findNodeAtLocation(tree, path);
  return node && text.slice(node.offset, node.offset + node.length);
}
