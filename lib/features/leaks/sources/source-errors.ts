/** A failure of an outside service. The operator sees the message, so it must quote nothing from a reply. */
export class SourceError extends Error {
  override readonly name = "SourceError";
}

export class ReplyError extends SourceError {
  constructor(
    service: string,
    readonly status: number,
  ) {
    super(`${service} answered with status ${status}${status === 401 ? ": it refuses the token" : ""}.`);
  }
}

/** A rate limit or a request budget is spent. Not a failure: the work goes on at `until`. */
export class Throttled extends SourceError {
  constructor(
    service: string,
    readonly until: Date,
    /** False when only one host or one kind of request has to wait, so that other items can go on. */
    readonly stopsSource = true,
  ) {
    super(`Waiting for the request limit of ${service}.`);
  }
}

/** The feed is ahead of the service that holds the content. */
export class NotReady extends SourceError {}

/** No further try will help. */
export class Unreadable extends SourceError {}

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof ReplyError && statuses.includes(error.status);
}

/** For content that a feed has just announced, a 404 may only mean that a cache has yet to hear of it. */
export function notReadyIfMissing(error: unknown): never {
  throw hasStatus(error, 404) ? new NotReady("It was announced but is not there.") : error;
}
