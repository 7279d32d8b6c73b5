import { applySettings } from "@/lib/base/config/define-settings";
import { readEnvFile } from "@/lib/base/config/env-file";
import { packagePath } from "@/lib/base/config/package-files";

/** What is not named here is dropped, so a setting that is added later cannot reach the demo by oversight. */
const KEPT = [
  /^(PORT|LOG_LEVEL|CHROMIUM_PATH|CHROMIUM_SANDBOX)$/,
  /^(PATH|HOME|USER|LOGNAME|SHELL|TERM|COLORTERM|NO_COLOR|FORCE_COLOR|LANG|TZ|TMPDIR|TMP|TEMP)$/i,
  /^(PATHEXT|COMSPEC|SYSTEMROOT|SYSTEMDRIVE|WINDIR|USERPROFILE|APPDATA|LOCALAPPDATA)$/i,
  /^(LC|XDG|NODE|LD|DYLD)_/,
];
/** Next.js reads these by itself, and fills in whatever is unset. It leaves a blank alone. */
const FILES_THAT_NEXT_READS = [".env", ".env.local", ".env.production", ".env.production.local"];

/** Leaves this process and its children no way to the operator's database, mail, Stripe or leak sources. */
export function isolateSettings(): void {
  const isDropped = (name: string): boolean => !KEPT.some((kept) => kept.test(name));
  const inFiles = FILES_THAT_NEXT_READS.flatMap((file) => Object.keys(readEnvFile(packagePath(file))));
  applySettings(
    Object.fromEntries(
      Object.keys(process.env)
        .filter(isDropped)
        .map((name) => [name, undefined]),
    ),
  );
  applySettings(Object.fromEntries(inFiles.filter(isDropped).map((name) => [name, ""])));
}
