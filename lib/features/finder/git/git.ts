import { spawn } from "node:child_process";
import { text } from "node:stream/consumers";
import { ByteReader } from "../containers/byte-reader";
import { maskKeys } from "../mask-keys";

/** Git is missing, or it refused or failed. The message is one line. */
export class GitError extends Error {
  override readonly name = "GitError";
}

/**
 * A repository that is scanned may be anyone's, and its settings can name programs to run. So only plumbing commands
 * are used, with no file-system monitor and no fetching.
 */
const SAFE_OPTIONS = ["-c", "core.fsmonitor=false", "--no-replace-objects"];
const SAFE_ENVIRONMENT = {
  GIT_ALLOW_PROTOCOL: "",
  GIT_NO_LAZY_FETCH: "1",
  GIT_OPTIONAL_LOCKS: "0",
  LC_ALL: "C",
};

/** Runs git on one repository. */
export class Git {
  private constructor(
    private readonly where: string[],
    private readonly environment: NodeJS.ProcessEnv,
  ) {}

  /** The repository that git itself would use in `folder`. In a hook, variables name the index that is being committed. */
  static around(folder: string): Git {
    return new Git(["-C", folder], process.env);
  }

  /** The repository whose own files are in `gitFolder`, whatever a surrounding hook has set. */
  static at(gitFolder: string): Git {
    const environment = { ...process.env };
    for (const name of Object.keys(environment)) if (name.startsWith("GIT_")) delete environment[name];
    return new Git([`--git-dir=${gitFolder}`], environment);
  }

  /** The command's output as it comes. It throws at the end if git failed or reported an error. */
  async *stream(args: string[], input = ""): AsyncGenerator<Buffer> {
    const child = spawn("git", [...this.where, ...SAFE_OPTIONS, ...args], {
      env: { ...this.environment, ...SAFE_ENVIRONMENT },
    });
    const exit = new Promise<number | null | Error>((resolve) =>
      child.on("error", resolve).on("close", resolve),
    );
    const errors = text(child.stderr).catch(() => "");
    // If git stops reading, its exit status says why.
    child.stdin.on("error", () => undefined).end(input);
    try {
      yield* child.stdout;
      const status = await exit;
      if (status instanceof Error) throw new GitError("git could not be started; is it installed?");
      const complaint = /^(?:fatal|error): (.*)/m.exec(await errors)?.[1];
      if (status !== 0 || complaint)
        throw new GitError(`git says: ${maskKeys(complaint ?? `exit status ${status}`)}`);
    } finally {
      child.kill();
    }
  }

  async text(...args: string[]): Promise<string> {
    return (await text(this.stream(args))).replace(/\n$/, "");
  }
}

/** Consumes the text up to `separator` and that byte too. Null at the end. */
export async function readField(reader: ByteReader, separator: number): Promise<string | null> {
  for (let wanted = 1; ;) {
    const bytes = await reader.peek(wanted);
    const end = bytes.indexOf(separator);
    if (end >= 0) return reader.consume(end + 1).toString("utf8", 0, end);
    if (bytes.length < wanted) return null;
    wanted = bytes.length + 1;
  }
}

/** The fields of a command that was given `-z`. */
export async function* nulSeparated(output: AsyncGenerator<Buffer>): AsyncGenerator<string, void> {
  const reader = new ByteReader(output);
  try {
    for (let field; (field = await readField(reader, 0)) !== null;) yield field;
  } finally {
    await output.return(undefined);
  }
}
