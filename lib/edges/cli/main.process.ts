import { readEnvFile } from "@/lib/base/config/env-file";

// Before anything else is loaded: the logger reads LOG_LEVEL as it is imported.
const fromFile = readEnvFile(".env", (problem) => console.error(`hypedata: ${problem}`));
for (const [name, value] of Object.entries(fromFile)) process.env[name] ??= value;

// A reader that has gone, such as `head` or a closed terminal, must not cut the clean-up short.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

const { runProgram } = await import("./program");
await runProgram(process.argv);

// A pool that some feature left open would keep a finished command waiting.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
);
process.exit();
