/** The API's error object. Some codes add fields, such as `required_scope`. */
export interface ErrorDetails {
  code: string;
  message: string;
  retryable: boolean;
  trace_id?: string;
  docs_url?: string;
  retry_after_s?: number;
  fields?: Record<string, string>;
  [field: string]: unknown;
}

/** Everything this client throws, but for the reason of a signal that you abort. */
export class HypedataError extends Error {
  override name = "HypedataError";
  readonly code: string;
  readonly retryable: boolean;
  readonly traceId: string | undefined;

  constructor(
    readonly details: ErrorDetails,
    /** Of the API's reply, if there was one. */
    readonly status?: number,
    options?: ErrorOptions,
  ) {
    super(details.message, options);
    this.code = details.code;
    this.retryable = details.retryable;
    this.traceId = details.trace_id;
  }
}

/** 400, 413 and 451: this request cannot succeed as it is. */
export class InvalidRequestError extends HypedataError {
  override name = "InvalidRequestError";
}

/** 401: the key is missing, unknown, revoked, expired or disabled. */
export class AuthenticationError extends HypedataError {
  override name = "AuthenticationError";
}

/** The key stopped working in the middle of a stream. */
export class AuthRevokedError extends AuthenticationError {
  override name = "AuthRevokedError";
}

/** 402: the balance, a budget or the key's ceiling does not cover the cost. */
export class CreditsError extends HypedataError {
  override name = "CreditsError";
}

/** 403: the key may not do this, or not from this address. */
export class PermissionError extends HypedataError {
  override name = "PermissionError";
}

export class NotFoundError extends HypedataError {
  override name = "NotFoundError";
}

export class ConflictError extends HypedataError {
  override name = "ConflictError";
}

export class RateLimitError extends HypedataError {
  override name = "RateLimitError";
}

/** The page being scraped failed or was too slow. Nothing was charged. */
export class UpstreamError extends HypedataError {
  override name = "UpstreamError";
}

/** Any other 5xx. */
export class ServerError extends HypedataError {
  override name = "ServerError";
}

/** No whole reply arrived. */
export class ConnectionError extends HypedataError {
  override name = "ConnectionError";

  constructor(message: string, code: "connection_failed" | "timeout" = "connection_failed") {
    super({ code, message, retryable: true });
  }
}

/** The client was given a setting or an argument that it cannot send. */
export class ConfigurationError extends HypedataError {
  override name = "ConfigurationError";

  constructor(message: string) {
    super({ code: "invalid_configuration", message, retryable: false });
  }
}
