import { spawnSync } from "node:child_process";

let aptUpdated = false;

function isInstalled(name) {
  return (
    spawnSync("dpkg-query", ["--show", "--showformat=${db:Status-Status}", name], { encoding: "utf8" })
      .stdout === "installed"
  );
}

/** Installs those of `names` that are missing, where this user may use apt without a password. Says whether all are there. */
export function installDebianPackages(names) {
  const missing = names.filter((name) => !isInstalled(name));
  if (missing.length === 0) return true;
  const sudo = process.getuid?.() === 0 ? [] : ["sudo", "-n"];
  const [program, ...apt] = [...sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
  if (spawnSync(program, [...apt, "--version"]).status !== 0) return false;
  console.log(`Installing ${missing.join(", ")}…`);
  const run = (...args) =>
    spawnSync(program, [...apt, ...args], { stdio: ["ignore", "ignore", "inherit"] }).status === 0;
  aptUpdated ||= run("update");
  return run("install", "-y", "--no-install-recommends", ...missing);
}
