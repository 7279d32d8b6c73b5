import type { Command } from "commander";
import type { DemoOptions } from "../demo/run-demo";

export function addDemoCommand(program: Command): void {
  program
    .command("demo")
    .description("start on a separate data folder, with a sample workspace and a sign-in link")
    .option("--reset", "throw the sample data away and make it afresh")
    .option("--no-open", "do not open the browser")
    .action(async (options: DemoOptions, command: Command) => {
      const { runDemo } = await import("../demo/run-demo");
      await runDemo(options, command);
    });
}
