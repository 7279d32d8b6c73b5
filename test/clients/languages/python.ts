import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { copySource, driverPath, run, saveFile } from "../tools";

// Debian's modules are visible only to Debian's own interpreter.
const PYTHON = process.env.PYTHON ?? (existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3");

async function install(cwd, style) {
  const source = copySource("python", cwd);
  await run(PYTHON, ["-m", "build", "--wheel", "--no-isolation", "--outdir", "dist", source], { cwd });
  const wheel = join("dist", readdirSync(join(cwd, "dist"))[0]);
  await run(PYTHON, ["-m", "pip", "install", "--no-index", "--no-deps", "--target", "site", wheel], { cwd });
  const command = (...args) => ({ program: PYTHON, args, cwd, env: { PYTHONPATH: join(cwd, "site") } });
  return {
    driver: command(driverPath("python.py"), style),
    prepare: async (name, code) => command(saveFile(cwd, `${name}.py`, code)),
  };
}

export const python = {
  name: "Python",
  install: (folder) => install(folder, "blocking"),
  checks: {
    flake8: (folder) => run(PYTHON, ["-m", "flake8", "src"], { cwd: join(folder, "source") }),
    mypy: (folder) => run(PYTHON, ["-m", "mypy", "src"], { cwd: join(folder, "source") }),
  },
  readmePrints: /upstream_failed \w+ tr_\w+ 403/,
};

export const pythonAsync = { name: "Python with asyncio", install: (folder) => install(folder, "asyncio") };
