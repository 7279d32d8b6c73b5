"""Everything that the client raises."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .types import Event


class HypedataError(Exception):
    """``details`` is the API's whole error object. Some codes add fields to it, such as ``resets_at``."""

    def __init__(self, details: dict[str, Any], status: int | None = None) -> None:
        super().__init__(details, status)
        self.details = details
        self.status = status
        self.code: str = details["code"]
        self.message: str = details.get("message", self.code)
        self.retryable: bool = details.get("retryable", False)
        self.trace_id: str | None = details.get("trace_id")
        self.received: list[Event] = []
        """When ``collect()`` fails, the results that had arrived and were paid for."""

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class InvalidRequestError(HypedataError):
    """400, 413 and 451: this request cannot succeed as it is."""


class AuthenticationError(HypedataError):
    """401: the key is missing, unknown, revoked, expired or disabled."""


class AuthRevokedError(AuthenticationError):
    """The key stopped working in the middle of a stream."""


class CreditsError(HypedataError):
    """402: the balance, a budget or the key's ceiling does not cover the cost."""


class PermissionDeniedError(HypedataError):
    """403: the key may not do this, or not from this address."""


class NotFoundError(HypedataError):
    """404: there is no such thing in this workspace."""


class ConflictError(HypedataError):
    """409: the request clashes with an earlier one."""


class RateLimitError(HypedataError):
    """429: too many requests or open streams."""


class UpstreamError(HypedataError):
    """The page being scraped failed or was too slow. Nothing was charged."""


class ServerError(HypedataError):
    """Any other 5xx."""


class APIConnectionError(HypedataError):
    """No whole reply arrived. The code is ``timeout`` or ``connection_failed``."""


class ConfigurationError(HypedataError, ValueError):
    """The client was given a setting or an argument that it cannot send."""
