import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { copySource, driverPath, run, saveFile } from "../tools";

const env = { COMPOSER_ALLOW_SUPERUSER: "1", COMPOSER_DISABLE_NETWORK: "1", COMPOSER_NO_INTERACTION: "1" };
// Guzzle comes from the system's packages, so that the test needs no registry.
const FLAGS = [
  "auto_prepend_file=GuzzleHttp/autoload.php",
  "memory_limit=256M",
  "display_errors=1",
  "error_reporting=-1",
  "zend.exception_ignore_args=0",
];

export const php = {
  name: "PHP",
  async install(cwd) {
    const source = copySource("php", cwd);
    await run("composer", ["archive", "--format=tar", "--dir=..", "--file=hypedata"], { cwd: source, env });
    const manifest = JSON.parse(readFileSync(join(source, "composer.json"), "utf8"));
    const archive = { ...manifest, version: "0.1.0", dist: { type: "tar", url: join(cwd, "hypedata.tar") } };
    const program = {
      require: { [manifest.name]: "0.1.0" },
      replace: { "guzzlehttp/guzzle": "*" },
      repositories: [{ type: "package", package: archive }, { "packagist.org": false }],
    };
    writeFileSync(join(cwd, "composer.json"), JSON.stringify(program));
    await run("composer", ["install", "--no-cache"], { cwd, env });
    const command = (file) => ({
      program: "php",
      args: [...FLAGS.flatMap((flag) => ["-d", flag]), file],
      cwd,
    });
    return {
      driver: command(driverPath("php.php")),
      prepare: async (name, code) => command(saveFile(cwd, `${name}.php`, code)),
    };
  },
  checks: {
    "composer validate": (folder) =>
      run("composer", ["validate", "--strict"], { cwd: join(folder, "source"), env }),
    PHP_CodeSniffer: (folder) => run("phpcs", [], { cwd: join(folder, "source") }),
  },
  readmePrints: /^(?!.*(Warning|Deprecated)).*upstream_failed.*tr_.*403/s,
};
