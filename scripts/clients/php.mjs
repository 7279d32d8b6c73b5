import { GENERATED, shapeIn } from "./shapes.mjs";

const PLAIN = { string: "string", integer: "int", number: "float", boolean: "bool", any: "mixed" };
const HEAD = `<?php\n\n// ${GENERATED}\n\ndeclare(strict_types=1);\n\nnamespace Hypedata;`;

function typeOf(type) {
  if (type.kind === "list") return `list<${typeOf(type.of)}>`;
  if (type.kind === "map") return `array<string, ${typeOf(type.of)}>`;
  return type.name ?? PLAIN[type.kind];
}

function declareReply({ name, about, fields }) {
  const properties = fields.map(
    (field) =>
      ` * @property-read ${typeOf(field.type)}${field.required && !field.nullable ? "" : "|null"} $${field.name}`,
  );
  const nested = fields
    .filter(({ type }) => shapeIn(type))
    .map((field) => `        '${field.name}' => ${shapeIn(field.type)}::class,`);
  const body = nested.length > 0 ? ["    protected const NESTED = [", ...nested, "    ];"] : [];
  return [
    "/**",
    ` * ${about}`,
    " *",
    ...properties,
    " */",
    `final class ${name} extends Record`,
    "{",
    ...body,
    "}",
  ].join("\n");
}

function declareOptions(shapes) {
  const aliases = shapes.flatMap(({ name, fields }) => [
    " *",
    ` * @phpstan-type ${name} array{`,
    ...fields.map(
      (field) =>
        ` *     ${field.name}${field.required ? "" : "?"}: ${typeOf(field.type)}${field.nullable ? "|null" : ""},`,
    ),
    " * }",
  ]);
  const objects = shapes
    .flatMap(({ fields }) => fields)
    .filter(({ type }) => ["map", "shape"].includes(type.kind));
  return [
    "/**",
    " * The options that calls take, as array shapes.",
    ...aliases,
    " */",
    "final class Options",
    "{",
    "    /** Options that the API reads as JSON objects, so that an empty array must be sent as `{}`. */",
    `    public const OBJECTS = [${[...new Set(objects.map(({ name }) => `'${name}'`))].join(", ")}];`,
    "}",
  ].join("\n");
}

export function phpFiles(shapes) {
  const withRole = (wanted) => shapes.filter(({ role }) => role === wanted);
  return {
    "clients/php/src/replies.php": `${[HEAD, ...withRole("reply").map(declareReply)].join("\n\n")}\n`,
    "clients/php/src/Options.php": `${HEAD}\n\n${declareOptions(withRole("params"))}\n`,
  };
}
