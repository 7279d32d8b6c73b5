// Installs the toolchains that are missing, then runs all six clients through test/clients. Arguments go to Vitest.
import { spawnSync } from "node:child_process";
import { ROOT } from "./build/stamp.mjs";
import { buildServer } from "./build/steps.mjs";
import { installDebianPackages } from "./debian-packages.mjs";

const TOOLCHAINS = {
  Python: "python3-httpx python3-build python3-setuptools python3-wheel python3-pip python3-mypy flake8",
  Go: "golang-go",
  Ruby: "ruby rubocop",
  PHP: "php-cli php-curl php-guzzlehttp-guzzle composer php-codesniffer",
  Rust: `rustc-web cargo-web rust-web-clippy rustfmt-web pkg-config libssl-dev librust-reqwest-dev librust-httpdate-dev
    librust-rand-dev librust-serde-derive-dev librust-serde-json-dev librust-tokio-dev`,
};

process.chdir(ROOT);
await buildServer();
for (const [language, packages] of Object.entries(TOOLCHAINS)) {
  if (!installDebianPackages(packages.split(/\s+/)))
    console.log(
      `Debian's packages for ${language} could not be installed, so its tests use what is on the PATH.`,
    );
}
const vitest = ["node_modules/vitest/vitest.mjs", "run", "--config", "test/clients/vitest.config.ts"];
process.exitCode =
  spawnSync(process.execPath, [...vitest, ...process.argv.slice(2)], { stdio: "inherit" }).status ?? 1;
