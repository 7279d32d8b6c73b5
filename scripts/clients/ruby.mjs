import { GENERATED, shapeIn } from "./shapes.mjs";

const PLAIN = { string: "String", integer: "Integer", number: "Float", boolean: "bool", any: "untyped" };

const snakeCase = (name) => name.replace(/\B[A-Z]/g, "_$&").toLowerCase();

function typeOf(type, role) {
  if (type.kind === "list") return `Array[${typeOf(type.of, role)}]`;
  if (type.kind === "map")
    return `Hash[${role === "params" ? "String | Symbol" : "String"}, ${typeOf(type.of, role)}]`;
  if (type.kind === "shape") return role === "params" ? snakeCase(type.name) : type.name;
  return PLAIN[type.kind];
}

const signatureOf = ({ type, required, nullable }, role) =>
  typeOf(type, role) + (required && !nullable ? "" : "?");

function declareClass({ name, about, fields }) {
  const lines = fields.map(
    (field) => `    field ${[`:${field.name}`, shapeIn(field.type)].filter(Boolean).join(", ")}`,
  );
  return [`  # ${about}`, `  class ${name} < Record`, ...lines, "  end"].join("\n");
}

function declareSignature({ name, role, about, fields }) {
  if (role === "params") {
    const members = fields.map((field) => `    ${field.name}: ${signatureOf(field, role)}`).join(",\n");
    return `  # ${about}\n  type ${snakeCase(name)} = {\n${members}\n  }`;
  }
  const readers = fields.map((field) => `    def ${field.name}: () -> ${signatureOf(field, role)}`);
  return [`  class ${name} < Record`, ...readers, "  end"].join("\n");
}

export function rubyFiles(shapes) {
  const inModule = (parts) => `# ${GENERATED}\n\nmodule Hypedata\n${parts.join("\n\n")}\nend\n`;
  const replies = shapes.filter(({ role }) => role === "reply");
  return {
    "clients/ruby/lib/hypedata/types.rb": `# frozen_string_literal: true\n\n${inModule(replies.map(declareClass))}`,
    "clients/ruby/sig/types.rbs": inModule(shapes.map(declareSignature)),
  };
}
