/** What a command's `--help` promises: its arguments, its flags with their choices, and its subcommands. */
export function readHelp(text: string) {
  const section = (title) =>
    (new RegExp(`^${title}:\\n((?: .*\\n?)+)`, "m").exec(text)?.[1] ?? "").split(/\n(?= {2}\S)/);
  const flags = section("Options").flatMap((entry) => {
    const [, flag] = /^ {2}(?:-\w, )?(--[\w-]+(?: [<[])?)/.exec(entry) ?? [];
    const choices =
      /choices: ((?:"[^"]+",?\s*)+)/.exec(entry.replace(/\s+/g, " "))?.[1].match(/[\w-]+/g) ?? [];
    return flag
      ? [flag.replace(/ .$/, " VALUE"), ...choices.map((choice) => flag.replace(/.$/, choice))]
      : [];
  });
  const usage = text.split("\n")[0].replace(/ \[(options|command)\]/g, "");
  return {
    requiredArguments: usage.match(/</g)?.length ?? 0,
    arguments: usage.match(/[<[]/g)?.length ?? 0,
    flags,
    commands: section("Commands").flatMap((entry) => /^ {2}(?!help\b)([\w-]+)/.exec(entry)?.[1] ?? []),
  };
}
