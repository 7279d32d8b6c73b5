import { existsSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { copySource, driverPath, run, saveFile } from "../tools";

const DEBIAN_CRATES = "/usr/share/cargo/registry";
// Kept between runs, because compiling reqwest takes longer than all the scenarios.
const TARGET = join(tmpdir(), `hypedata-cargo-target-${process.getuid()}`);
const usesDebian = existsSync(DEBIAN_CRATES);

const PROGRAM = `[package]
name = "program"
version = "0.0.0"
edition = "2021"

[dependencies]
hypedata = { path = "../hypedata-0.1.0" }
serde = "1"
serde_json = "1"
tokio = { version = "1", features = ["macros", "rt-multi-thread", "time"] }
`;

function cargo(folder, project, ...args) {
  const debian = { PATH: `/usr/bin:${process.env.PATH}`, CARGO_HOME: join(folder, "cargo") };
  const env = {
    CARGO_TARGET_DIR: TARGET,
    CARGO_PROFILE_DEV_DEBUG: "0",
    CARGO_INCREMENTAL: "0",
    ...(usesDebian && debian),
  };
  return run("cargo", args, { cwd: join(folder, project), env });
}

export const rust = {
  name: "Rust",
  async install(folder) {
    copySource("rust", folder);
    const sources = `[source.crates-io]\nreplace-with = "debian"\n[source.debian]\ndirectory = "${DEBIAN_CRATES}"\n`;
    saveFile(folder, "cargo/config.toml", sources);
    await cargo(folder, "source", "package", "--no-verify");
    await run("tar", ["-xzf", join(TARGET, "package/hypedata-0.1.0.crate")], { cwd: folder });
    saveFile(folder, "program/Cargo.toml", PROGRAM);
    async function prepare(name, code) {
      saveFile(folder, `program/src/bin/${name}.rs`, code);
      await cargo(folder, "program", "build", "--bin", name);
      return { program: join(TARGET, "debug", name), args: [], cwd: folder };
    }
    return { driver: await prepare("driver", readFileSync(driverPath("rust.rs"), "utf8")), prepare };
  },
  checks: {
    rustfmt: (folder) => cargo(folder, "source", "fmt", "--check"),
    Clippy: (folder) => cargo(folder, "source", "clippy", "--", "--deny", "warnings"),
  },
  readmePrints: /upstream_failed \w+ Some\("tr_/,
};
