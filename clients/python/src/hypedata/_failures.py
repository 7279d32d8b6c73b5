"""Turns what went wrong into an error, and says how long to wait before trying again."""

from __future__ import annotations

import json
import random
import time
from email.utils import parsedate_to_datetime
from typing import Any

import httpx

from . import errors

RETRYABLE_STATUSES = {429, 500, 502, 503, 504}
FIRST_WAIT_S = 0.2
LONGEST_WAIT_S = 30.0

BY_STATUS: dict[int, type[errors.HypedataError]] = {
    400: errors.InvalidRequestError,
    401: errors.AuthenticationError,
    402: errors.CreditsError,
    403: errors.PermissionDeniedError,
    404: errors.NotFoundError,
    409: errors.ConflictError,
    413: errors.InvalidRequestError,
    429: errors.RateLimitError,
    451: errors.InvalidRequestError,
}


def misconfigured(message: str) -> errors.ConfigurationError:
    return errors.ConfigurationError({"code": "invalid_configuration", "message": message})


def unexpected(message: str, status: int) -> errors.HypedataError:
    details = {"code": "unexpected_reply", "message": f"{message} Check base_url."}
    return errors.HypedataError(details, status)


def disconnected(message: str, code: str = "connection_failed") -> errors.APIConnectionError:
    return errors.APIConnectionError({"code": code, "message": message, "retryable": True})


def from_network(cause: Exception) -> errors.APIConnectionError:
    """Raise it outside the ``except`` block: httpx's error holds the request, and with it the key."""
    if isinstance(cause, httpx.TimeoutException):
        return disconnected("The API did not answer in time.", "timeout")
    return disconnected(f"The connection to the API failed: {str(cause) or type(cause).__name__}")


def from_reply(response: httpx.Response, body: str) -> errors.HypedataError:
    """A proxy's error page is not in the API's format, so its status and headers speak for it."""
    status = response.status_code
    details = {
        "code": "unexpected_reply",
        "message": f"The server answered {status}, and not in the API's format. Check base_url.",
        "retryable": status in RETRYABLE_STATUSES,
        "trace_id": response.headers.get("x-hd-trace-id"),
        "retry_after_s": _seconds_to_wait(response.headers.get("retry-after", "")),
        **_error_object(body),
    }
    if str(details["code"]).startswith("upstream_"):
        return errors.UpstreamError(details, status)
    fallback = errors.ServerError if status >= 500 else errors.HypedataError
    return BY_STATUS.get(status, fallback)(details, status)


def backoff(attempt: int, error: errors.HypedataError) -> float:
    """Full jitter, and never less than the server asked for. The first retry is attempt 0."""
    jittered = random.uniform(0, min(LONGEST_WAIT_S, FIRST_WAIT_S * 2 ** min(attempt, 16)))
    asked = error.details.get("retry_after_s")
    return max(jittered, asked) if isinstance(asked, (int, float)) else jittered


def _error_object(body: str) -> dict[str, Any]:
    try:
        error = json.loads(body)["error"]
        return dict(error) if isinstance(error["code"], str) else {}
    except (ValueError, LookupError, TypeError):
        return {}


def _seconds_to_wait(header: str) -> float | None:
    if header.isdecimal():
        return int(header)
    try:
        return parsedate_to_datetime(header).timestamp() - time.time()
    except ValueError:
        return None
