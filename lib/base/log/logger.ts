import { pino, stdSerializers, type DestinationStream, type Logger } from "pino";
import { redactSecrets } from "./redact";

/** Redacts the finished line, so no field, header or stack can carry a key past it. */
export function createLogger(destination: DestinationStream, level: string): Logger {
  return pino(
    {
      level,
      base: { pid: process.pid },
      formatters: { level: (label) => ({ level: label }) },
      timestamp: () => `,"time":"${new Date().toISOString()}"`,
      serializers: { err: stdSerializers.err },
      redact: ["*.authorization", "*.cookie", "*.headers.authorization", "*.headers.cookie", "err.client"],
      hooks: { streamWrite: redactSecrets },
    },
    destination,
  );
}

export const LOG_LEVELS = ["silent", "error", "warn", "info", "debug"] as const;

// A bad LOG_LEVEL is reported with the other settings, which needs a working logger.
const level = LOG_LEVELS.find((name) => name === process.env.LOG_LEVEL?.trim().toLowerCase()) ?? "info";

/** Logs go to stderr, which leaves stdout to a command's own output. */
export const log: Logger = createLogger(process.stderr, level);
