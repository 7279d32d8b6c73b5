/** Every error a caller can be shown: its HTTP status, and whether the same request may work later. */
export const ERROR_CODES = {
  missing_credentials: { status: 401, retryable: false },
  malformed_token: { status: 401, retryable: false },
  unknown_key: { status: 401, retryable: false },
  revoked: { status: 401, retryable: false },
  expired: { status: 401, retryable: false },
  disabled: { status: 401, retryable: false },
  invalid_service_token: { status: 401, retryable: false },
  invalid_signature: { status: 401, retryable: false },
  unauthorized_ip: { status: 403, retryable: false },
  insufficient_scope: { status: 403, retryable: false },
  workspace_suspended: { status: 403, retryable: false },
  domain_not_allowed: { status: 403, retryable: false },
  cost_not_allowed: { status: 403, retryable: false },
  forbidden: { status: 403, retryable: false },
  rate_limited: { status: 429, retryable: true },
  key_ceiling_exceeded: { status: 402, retryable: false },
  budget_exceeded: { status: 402, retryable: false },
  workspace_balance: { status: 402, retryable: false },
  invalid_request: { status: 400, retryable: false },
  not_found: { status: 404, retryable: false },
  conflict: { status: 409, retryable: false },
  idempotency_conflict: { status: 409, retryable: false },
  payload_too_large: { status: 413, retryable: false },
  aup_violation: { status: 451, retryable: false },
  internal_error: { status: 500, retryable: true },
  not_configured: { status: 501, retryable: false },
  upstream_failed: { status: 502, retryable: true },
  unavailable: { status: 503, retryable: true },
  upstream_timeout: { status: 504, retryable: true },
} as const;

export type ErrorCode = keyof typeof ERROR_CODES;

export interface ErrorDetails {
  /** Overrides the code's default. */
  retryable?: boolean;
  /** For `invalid_request`: a message per field. */
  fields?: Record<string, string>;
  retry_after_s?: number;
  [extra: string]: unknown;
}

/** A failure whose message and details are safe to show to the caller. Any other error is only logged. */
export class AppError extends Error {
  override readonly name = "AppError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: ErrorDetails = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  get status(): number {
    return ERROR_CODES[this.code].status;
  }

  get retryable(): boolean {
    return this.details.retryable ?? ERROR_CODES[this.code].retryable;
  }
}

export function notFound(what: string): AppError {
  return new AppError("not_found", `No such ${what}.`);
}

export function invalidFields(fields: Record<string, string>): AppError {
  const message = Object.entries(fields)
    .map(([field, problem]) => `${field}: ${problem}`)
    .join("; ")
    .replaceAll(".; ", ". ");
  return new AppError("invalid_request", message, { fields });
}
