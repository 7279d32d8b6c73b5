import { goFiles } from "./go.mjs";
import { phpFiles } from "./php.mjs";
import { pythonFiles } from "./python.mjs";
import { rubyFiles } from "./ruby.mjs";
import { rustFiles } from "./rust.mjs";
import { readShapes } from "./shapes.mjs";

/** The text of each client's generated files, by path. */
export function clientTypeFiles(document) {
  const shapes = readShapes(document);
  return Object.assign(
    {},
    ...[pythonFiles, goFiles, rubyFiles, phpFiles, rustFiles].map((write) => write(shapes)),
  );
}
