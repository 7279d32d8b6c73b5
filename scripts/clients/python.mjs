import { GENERATED, shapeIn } from "./shapes.mjs";

const PLAIN = { string: "str", integer: "int", number: "float", boolean: "bool", any: "Any" };
const LONGEST_CHOICE = 8;

/** `from` is a keyword. */
const attribute = (name) => (name === "from" ? "from_" : name);

function typeOf(type, role) {
  const [list, map] = role === "params" ? ["Sequence", "Mapping"] : ["list", "dict"];
  if (type.kind === "list") return `${list}[${typeOf(type.of, role)}]`;
  if (type.kind === "map") return `${map}[str, ${typeOf(type.of, role)}]`;
  if (type.values?.length <= LONGEST_CHOICE)
    return `Literal[${type.values.map((value) => `"${value}"`).join(", ")}]`;
  return type.name ?? PLAIN[type.kind];
}

function declare({ name, role, about, fields }) {
  const lines = fields.map((field) => {
    const optional = field.nullable || (role === "reply" && !field.required);
    return `    ${attribute(field.name)}: ${typeOf(field.type, role)}${optional ? " | None" : ""}`;
  });
  const nested = fields.filter(({ type }) => role === "reply" && shapeIn(type));
  if (nested.length > 0)
    lines.push(
      "",
      "    _nested = {",
      ...nested.map((field) => `        "${field.name}": ${shapeIn(field.type)},`),
      "    }",
    );
  return [
    `class ${name}(${role === "params" ? "TypedDict, total=False" : "Record"}):`,
    `    """${about}"""`,
    "",
    ...lines,
  ].join("\n");
}

export function pythonFiles(shapes) {
  const head = `# ${GENERATED}
"""The options that calls take, and the replies that they return."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._record import Record`;
  return { "clients/python/src/hypedata/types.py": `${[head, ...shapes.map(declare)].join("\n\n\n")}\n` };
}
