import { GENERATED } from "./shapes.mjs";

const PLAIN = { string: "String", integer: "i64", number: "f64", boolean: "bool", any: "Value" };
/** In these, sending null differs from sending nothing. */
const CHANGES = ["UpdateKeyParams", "RotateKeyParams"];

function typeOf(type) {
  if (type.kind === "list") return `Vec<${typeOf(type.of)}>`;
  if (type.kind === "map")
    return type.of.kind === "any" ? "Map<String, Value>" : `BTreeMap<String, ${typeOf(type.of)}>`;
  return type.name ?? PLAIN[type.kind];
}

function declareField({ name, type, required, nullable }, shape) {
  const declared = (rustType) => `    pub ${name === "type" ? "r#type" : name}: ${rustType},`;
  const plain = name === "secret" ? "Secret" : typeOf(type);
  if (required && !nullable) return [declared(plain)];
  if (shape.role === "reply") return [declared(`Option<${plain}>`)];
  const skip = '    #[serde(skip_serializing_if = "Option::is_none")]';
  if (!nullable || !CHANGES.includes(shape.name)) return [skip, declared(`Option<${plain}>`)];
  return [
    "    /// `Some(None)` sends null.",
    skip,
    '    #[serde(deserialize_with = "given")]',
    declared(`Option<Option<${plain}>>`),
  ];
}

function declare(shape) {
  return [
    `/// ${shape.about}`,
    "#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]",
    shape.role === "reply"
      ? "#[serde(default)]\n#[non_exhaustive]"
      : "#[serde(default, deny_unknown_fields)]",
    `pub struct ${shape.name} {`,
    ...shape.fields.flatMap((field) => declareField(field, shape)),
    "}",
  ].join("\n");
}

export function rustFiles(shapes) {
  const head = `// ${GENERATED}
//! The options that calls take, and the replies that they return.

use crate::Secret;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};
use std::collections::BTreeMap;

/// Tells a null that was given from a field that was left out.
fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(from: D) -> Result<Option<T>, D::Error> {
    T::deserialize(from).map(Some)
}`;
  return { "clients/rust/src/types.rs": `${[head, ...shapes.map(declare)].join("\n\n")}\n` };
}
