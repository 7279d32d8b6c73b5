import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";

/** Anyone may call these, signed in or not. */
const PUBLIC_ACTIONS = [
  "sendLinkAction",
  "signInWithAction",
  "passTwoStepAction",
  "signOut",
  "reportLeakAction",
];

const FILES = ["app", "components", "lib"]
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path}`.replaceAll("\\", "/")),
  )
  .filter((path) => /\.tsx?$/.test(path) && !path.startsWith("lib/base/db/generated/"))
  .map((path) => ({ path, text: readFileSync(path, "utf8") }));

function isGated({ name, body, parameters }: ts.FunctionDeclaration) {
  const [only, ...more] = body.statements;
  const call = only && more.length === 0 && ts.isReturnStatement(only) && only.expression;
  if (!call || !ts.isCallExpression(call)) return false;
  const gate = call.expression.getText();
  if (gate === "runPublicAction") return PUBLIC_ACTIONS.includes(name.text);
  if (gate === "runPersonalAction" || gate === "runOperatorAction") return true;
  return gate === "runAction" && call.arguments[0].getText() === parameters[0]?.name.getText();
}

/** The names of what a browser could call in this file without passing a gate. */
function ungatedIn(text: string) {
  const { statements } = ts.createSourceFile("actions.tsx", text, ts.ScriptTarget.Latest, true);
  if (!/^["']use server["']/.test(statements[0].getText())) return ["an inline action"];
  return statements
    .filter((statement) => /^export (?!type |interface )/.test(statement.getText()))
    .filter((statement) => !ts.isFunctionDeclaration(statement) || !isGated(statement))
    .map((statement) => statement.name?.text ?? statement.getText());
}

test("every server action does nothing but call a gate, for the workspace that it was given", () => {
  const actionFiles = FILES.filter(({ text }) => /["']use server["']/.test(text));
  expect(actionFiles.length).toBeGreaterThan(5);
  expect(actionFiles.flatMap(({ path, text }) => ungatedIn(text).map((name) => `${path}: ${name}`))).toEqual(
    [],
  );
});

test.each([
  `"use server"; export async function a(id) { return revoke(id); }`,
  `"use server"; export async function a(id) { await revoke(id); return runAction(id, work); }`,
  `"use server"; export async function a(id) { return runAction(fromCookie, work); }`,
  `"use server"; export async function a(id) { return runPublicAction(work); }`,
  `"use server"; export const a = async (id) => revoke(id);`,
  `"use server"; export { revoke } from "./revoke";`,
  `export function Page() { async function a() { "use server"; } }`,
])("the check catches %s", (text) => {
  expect(ungatedIn(text)).toHaveLength(1);
});

test.each([
  ["page.tsx", /\brequire(Member|Person)\(/],
  ["route.ts", /\b(serveDownload|requireMember(Of)?)\(/],
])("every %s of the dashboard calls a gate", (name, gate) => {
  const files = FILES.filter(({ path }) => path.startsWith("app/(dashboard)/") && path.endsWith(`/${name}`));
  expect(files.length).toBeGreaterThan(0);
  expect(files.filter(({ text }) => !gate.test(text)).map(({ path }) => path)).toEqual([]);
});

test("every page, download and action of the back office is behind the operator's gate", () => {
  const files = FILES.filter(({ path }) => path.startsWith("app/operator/"));
  const pages = files.filter(({ path }) => /\/(page\.tsx|route\.ts)$/.test(path));
  expect(pages.length).toBeGreaterThan(3);
  expect(
    pages.filter(({ text }) => !text.includes("await requireOperator()")).map(({ path }) => path),
  ).toEqual([]);
  const gates = files.flatMap(({ text }) => text.match(/\brun\w*Action\(/g) ?? []);
  expect(new Set(gates)).toEqual(new Set(["runOperatorAction("]));
});
