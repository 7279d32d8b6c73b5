import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

test("the Stripe fake's replies fit the types of the real client", async () => {
  const tsc = ["node_modules/typescript/bin/tsc", "--project", "test/fakes/stripe"];
  const { stdout, code = 0 } = await promisify(execFile)(process.execPath, tsc).catch((failure) => failure);
  expect({ stdout, code }).toEqual({ stdout: "", code: 0 });
}, 300_000);
