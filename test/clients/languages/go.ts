import { readFileSync } from "node:fs";
import { join } from "node:path";
import { copySource, driverPath, run, saveFile } from "../tools";

const MODULE = "hypedata.io/go/hypedata";
const env = { GOPROXY: "off", GOFLAGS: "-buildvcs=false", CGO_ENABLED: "0" };

export const go = {
  name: "Go",
  /** A Go module has no package file: it is its source, which another module requires. */
  async install(folder) {
    copySource("go", folder);
    const cwd = join(folder, "program");
    saveFile(
      cwd,
      "go.mod",
      `module program\ngo 1.19\nrequire ${MODULE} v0.1.0\nreplace ${MODULE} => ../source\n`,
    );
    async function prepare(name, code) {
      saveFile(cwd, `${name}/main.go`, `${code.trimEnd()}\n`);
      await run("go", ["build", "-o", "../bin/", `./${name}`], { cwd, env });
      return { program: join(folder, "bin", name), args: [], cwd };
    }
    return { driver: await prepare("driver", readFileSync(driverPath("go.go"), "utf8")), prepare };
  },
  checks: {
    "go vet": (folder) => run("go", ["vet", "./..."], { cwd: join(folder, "source"), env }),
    gofmt: (cwd) => run("sh", ["-c", "! gofmt -d source program | grep ."], { cwd }),
  },
  readmePrints: /upstream_failed \w+ tr_/,
};
