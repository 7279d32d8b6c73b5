#!/usr/bin/env node
import { existsSync } from "node:fs";

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`hypedata: needs Node.js 20.19 or later, and this is ${process.versions.node}`);
  process.exit(2);
}

// A checkout installs and builds what is missing or out of date. An installed package comes built.
const steps = new URL("../scripts/build/steps.mjs", import.meta.url);
if (existsSync(steps)) {
  const { buildServer } = await import(steps);
  await buildServer().catch((error) => {
    console.error(`hypedata: ${error.message}`);
    process.exit(1);
  });
}

await import("../dist/edges/cli/main.process.js");
