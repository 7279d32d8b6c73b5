import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

/**
 * A driver is a small program in drivers/ that makes calls with one client. It reads a call as a line of JSON, and
 * writes `{reply}` or `{error}`, with `debug`. For each event of a stream it first writes `{event}`, and reads whether
 * to take the "next" or to "leave".
 */
export function startDriver({ program, args, cwd, env }, settings) {
  const child = spawn(program, args, { cwd, env: { PATH: process.env.PATH, ...env, ...settings } });
  let complaints = "";
  child.stderr.on("data", (text) => (complaints += text));
  child.stdin.on("error", () => undefined);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  return {
    async call(call, onEvent) {
      child.stdin.write(`${JSON.stringify(call)}\n`);
      for (;;) {
        const { value, done } = await lines.next();
        if (done || !value.startsWith("{"))
          throw new Error(`The driver broke: ${value ?? ""}\n${complaints}`);
        const message = JSON.parse(value);
        if (!message.event) return message;
        child.stdin.write(`${await onEvent(message.event)}\n`);
      }
    },
    stop: () => child.kill("SIGKILL"),
  };
}
