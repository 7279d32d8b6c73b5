import { GENERATED, pascalCase } from "./shapes.mjs";

const PLAIN = { string: "string", integer: "int64", number: "float64", boolean: "bool", any: "any" };
const INITIALISMS = /(Id|Url|Http|Html|Ip|Ms|Tz)(?![a-z])/g;
/** In these, sending null differs from sending nothing. */
const CHANGES = ["UpdateKeyParams", "RotateKeyParams"];

function typeOf(type) {
  if (type.kind === "list") return `[]${typeOf(type.of)}`;
  if (type.kind === "map") return `map[string]${typeOf(type.of)}`;
  return type.name ?? PLAIN[type.kind];
}

/** A pointer only where the zero value could not stand for "not given". */
function fieldType({ type, required, nullable }, { name, role }) {
  if (CHANGES.includes(name) && nullable) return `*Nullable[${typeOf(type)}]`;
  const isNumber = ["integer", "number"].includes(type.kind);
  const zeroIsAValue =
    role === "params"
      ? !required && (type.zeroIsValid || (type.kind === "boolean" && CHANGES.includes(name)))
      : nullable && isNumber;
  const isOptionalShape = type.kind === "shape" && (nullable || !required);
  return (zeroIsAValue || isOptionalShape ? "*" : "") + typeOf(type);
}

function declare(shape) {
  const rows = shape.fields.map((field) => [
    pascalCase(field.name).replace(INITIALISMS, (word) => word.toUpperCase()),
    fieldType(field, shape),
    `\`json:"${field.name}${field.required ? "" : ",omitempty"}"\``,
  ]);
  const width = (column) => Math.max(...rows.map((row) => row[column].length));
  const lines = rows.map(([name, type, tag]) => `\t${name.padEnd(width(0))} ${type.padEnd(width(1))} ${tag}`);
  return [`// ${shape.name}: ${shape.about}`, `type ${shape.name} struct {`, ...lines, "}"].join("\n");
}

export function goFiles(shapes) {
  return {
    "clients/go/types.go": `${[`// ${GENERATED}`, "package hypedata", ...shapes.map(declare)].join("\n\n")}\n`,
  };
}
