import { AppError, type ErrorDetails } from "@/lib/base/errors/app-error";

export const RETRY_REASONS = ["5xx", "block", "captcha", "timeout", "network"] as const;
export type RetryReason = (typeof RETRY_REASONS)[number];
type FailureReason = RetryReason | "4xx" | "circuit_open" | "redirect" | "unreadable";

const LASTING_REASONS = new Set<FailureReason>(["4xx", "block", "captcha", "redirect", "unreadable"]);
const PASSING_STATUSES = new Set([408, 425, 429]);

/** The target, or the way to it, failed. */
export class TargetFailure extends AppError {
  readonly httpStatus: number | undefined;

  constructor(
    readonly reason: FailureReason,
    message: string,
    details: ErrorDetails & { http_status?: number } = {},
  ) {
    const retryable = !LASTING_REASONS.has(reason) || PASSING_STATUSES.has(details.http_status ?? 0);
    super(reason === "timeout" ? "upstream_timeout" : "upstream_failed", message, {
      reason,
      retryable,
      ...details,
    });
    this.httpStatus = details.http_status;
  }
}

export function timedOut(timeoutMs: number): TargetFailure {
  return new TargetFailure("timeout", `The target did not finish answering within ${timeoutMs} ms.`);
}

export const DAMAGED_COMPRESSION = "The page's compression is damaged or of an unsupported kind.";

// Node's, undici's and Chromium's codes for the same events.
const CONNECTION_PROBLEMS: [code: RegExp, reason: FailureReason, message: string][] = [
  [/CONNECT_TIMEOUT|ETIMEDOUT|TIMED_OUT/, "timeout", "The target did not accept a connection in time."],
  [/(HEADERS|BODY)_TIMEOUT/, "timeout", "The target stopped sending."],
  [/ENOTFOUND|EAI_/, "network", "The target's host name does not resolve."],
  [/ECONNREFUSED/, "network", "The target refused the connection."],
  [
    /UNABLE_TO_VERIFY_LEAF/,
    "unreadable",
    "The target's TLS certificate cannot be verified: its server leaves out the intermediate certificate, or the issuer is unknown.",
  ],
  [
    /CERT_HAS_EXPIRED|CERT_DATE_INVALID/,
    "unreadable",
    "The target's TLS certificate has expired or is not valid yet.",
  ],
  [/CERT_ALTNAME|CERT_COMMON_NAME/, "unreadable", "The target's TLS certificate is for another host name."],
  [
    /SELF_SIGNED|UNABLE_TO_GET_ISSUER|CERT_AUTHORITY_INVALID/,
    "unreadable",
    "The target's TLS certificate is self-signed, is from an unknown issuer, or lacks its intermediate certificate.",
  ],
  [/CONTENT_DECODING/, "unreadable", DAMAGED_COMPRESSION],
  [/CERT|UNABLE_TO_VERIFY/, "unreadable", "The target's TLS certificate is not valid."],
  [/ERR_SSL|EPROTO/, "network", "The TLS handshake with the target failed."],
  [/TOO_MANY_REDIRECTS|UNSAFE_REDIRECT/, "redirect", "The target's redirects cannot be followed."],
  [/UNSAFE_PORT/, "unreadable", "Browsers do not connect to this port."],
  [/HPE_|HEADERS_OVERFLOW/, "network", "The target's answer is not valid HTTP."],
];

/** Words a socket's error for the caller. The original may name the operator's addresses, so it is not repeated. */
export function connectionFailure(error: unknown): AppError {
  if (error instanceof AppError) return error;
  const { code, message } = error as { code?: unknown; message?: string };
  const name = String(code ?? /net::(\w+)/.exec(message ?? "")?.[1]);
  const known = CONNECTION_PROBLEMS.find(([pattern]) => pattern.test(name));
  if (known) return new TargetFailure(known[1], known[2]);
  return new TargetFailure("network", "The connection to the target broke before the page was complete.");
}
