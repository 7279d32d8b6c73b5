import { existsSync } from "node:fs";
import { join } from "node:path";
import { copySource, driverPath, run, saveFile } from "../tools";

// Debian installs it only under a name with Ruby's version.
const RBS = existsSync("/usr/bin/rbs3.1") ? "rbs3.1" : "rbs";

export const ruby = {
  name: "Ruby",
  async install(cwd) {
    await run("gem", ["build", "hypedata.gemspec", "--output", "../hypedata.gem"], {
      cwd: copySource("ruby", cwd),
    });
    await run("gem", ["install", "--local", "--no-document", "--install-dir", "gems", "hypedata.gem"], {
      cwd,
    });
    const command = (file) => ({
      program: "ruby",
      args: [file],
      cwd,
      env: { GEM_HOME: join(cwd, "gems"), LANG: "C.UTF-8" },
    });
    return {
      driver: command(driverPath("ruby.rb")),
      prepare: async (name, code) => command(saveFile(cwd, `${name}.rb`, code)),
    };
  },
  checks: {
    RuboCop: (folder) => run("rubocop", ["--cache", "false"], { cwd: join(folder, "source") }),
    "rbs validate": (folder) =>
      run(RBS, ["-I", "sig", "validate", "--silent"], { cwd: join(folder, "source") }),
  },
  readmePrints: /upstream_failed\n\w+\ntr_\w+\n403/,
};
