import { readFileSync } from "node:fs";
import { Validator } from "@seriousme/openapi-schema-validator";
import { expect, test } from "vitest";
import { ALL_ROUTES } from "@/lib/edges/api/all-routes";
import { buildDocument } from "@/lib/edges/api/openapi/build-document";
import { clientTypeFiles } from "@/scripts/clients/type-files.mjs";

const newDocument = () => JSON.parse(JSON.stringify(buildDocument(ALL_ROUTES, "https://api.example.com")));

function outdatedFiles(document) {
  const files = Object.entries(clientTypeFiles(document));
  return files.filter(([path, text]) => readFileSync(path, "utf8") !== text).map(([path]) => path);
}

test("the document is valid OpenAPI 3.1", async () => {
  const validator = new Validator();
  expect(await validator.validate(newDocument())).toEqual({ valid: true });
  expect(validator.version).toBe("3.1");
  expect(await validator.validate({ ...newDocument(), paths: { "/a": { get: { tags: 1 } } } })).toMatchObject(
    { valid: false },
  );
});

test("every client has every option and field of the document", () => {
  expect(outdatedFiles(newDocument()), "Run `npm run clients:types`").toEqual([]);
});

test("a new option leaves each client out of date", () => {
  const document = newDocument();
  document.paths["/v1/scrape"].post.requestBody.content["application/json"].schema.properties.novel = {
    type: "string",
  };
  expect(outdatedFiles(document).map((path) => path.split("/")[1])).toEqual([
    "python",
    "go",
    "ruby",
    "php",
    "rust",
  ]);
});
