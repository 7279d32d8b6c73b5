import { isUtf8 } from "node:buffer";
import type { FastifyRequest } from "fastify";
import { z } from "zod";
import { AppError, invalidFields } from "@/lib/base/errors/app-error";
import { dropUnset } from "@/lib/base/input/drop-unset";
import { isStorable } from "@/lib/base/input/fields";
import { parseInput } from "@/lib/base/input/parse-input";
import { redactSecrets } from "@/lib/base/log/redact";
import type { RouteSpec } from "./route";

export const MAX_JSON_DEPTH = 32;

const NO_FIELDS = z.strictObject({});

/**
 * The route's fields, from the query or the body. Only checks that apply to every field are made here; the route's
 * schema does the rest.
 */
export function readInput(route: RouteSpec, request: FastifyRequest): unknown {
  const { api_key: _sentApart, ...query } = request.query as Record<string, unknown>;
  let input: object;
  if (route.method === "GET") input = dropUnset(route.input, query, "");
  else {
    input = readJson(request.body as Buffer | undefined);
    // In a PATCH, null asks for a change, and one that cannot be made must be refused.
    if (route.method !== "PATCH") input = dropUnset(route.input, input, null);
    // Many clients cannot send a body with DELETE. Elsewhere a field in the query would be silently ignored.
    if (route.method === "DELETE") input = { ...query, ...input };
    else if (Object.keys(query).length > 0) parseInput(NO_FIELDS, query);
  }
  checkValue(request.params, [], 0);
  const isRawText = ([name, value]: [string, unknown]): boolean =>
    typeof value === "string" && route.rawTextFields?.includes(name) === true;
  checkValue(
    route.rawTextFields
      ? Object.fromEntries(Object.entries(input).filter((field) => !isRawText(field)))
      : input,
    [],
    0,
  );
  return route.input ? input : parseInput(NO_FIELDS, input);
}

function readJson(body: Buffer | undefined): object {
  const text = body ? decode(body) : "";
  if (!/\S/.test(text)) return {};
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw invalidFields({ body: `This is not valid JSON${whereItBreaks(text, error as Error)}.` });
  }
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw invalidFields({ body: "Send a JSON object." });
  }
  return value;
}

// The parser's own message quotes the body, which may hold part of a key.
function whereItBreaks(text: string, error: Error): string {
  if (/^\s*[\w%.[\]-]+=/.test(text)) return ": it looks like a form. Send a JSON object";
  const position = /at position (\d+)/.exec(error.message)?.[1];
  const where = position === undefined ? "" : ` at character ${Number(position) + 1}`;
  return /^\s*'?\{\s*['“”\w]/.test(text) ? `${where}: put names and text in straight double quotes` : where;
}

/** UTF-8, or the UTF-16 with a byte-order mark that Windows tools write. */
function decode(body: Buffer): string {
  if (isUtf8(body)) return body.toString().replace(/^\uFEFF/, "");
  const mark = body.length % 2 === 0 ? body.readUInt16BE(0) : 0;
  if (mark === 0xfffe) return body.toString("utf16le", 2);
  if (mark === 0xfeff) return body.swap16().toString("utf16le", 2);
  throw invalidFields({ body: "This is not UTF-8 text. Save or send it as UTF-8." });
}

function checkValue(value: unknown, path: string[], depth: number): void {
  if (typeof value === "string" && !isStorable(value)) refuse(path, "Remove the NUL or broken character.");
  if (typeof value === "number" && !Number.isFinite(value)) refuse(path, "This number is too large.");
  if (typeof value !== "object" || value === null) return;
  if (depth >= MAX_JSON_DEPTH) {
    throw new AppError("payload_too_large", `The body nests deeper than ${MAX_JSON_DEPTH} levels.`);
  }
  for (const name of Object.keys(value)) {
    if (!isStorable(name)) refuse(path, "Remove the NUL or invalid Unicode character from the field's name.");
    path.push(name);
    checkValue((value as Record<string, unknown>)[name], path, depth + 1);
    path.pop();
  }
}

function refuse(path: string[], problem: string): never {
  throw invalidFields({ [redactSecrets(path.join(".")).slice(0, 80).toWellFormed() || "body"]: problem });
}
