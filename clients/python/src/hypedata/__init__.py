"""The Python client for the Hypedata API."""

from ._async_client import AsyncHypedata
from ._client import Hypedata
from ._stream import AsyncStream, Stream
from .errors import (
    APIConnectionError,
    AuthenticationError,
    AuthRevokedError,
    ConfigurationError,
    ConflictError,
    CreditsError,
    HypedataError,
    InvalidRequestError,
    NotFoundError,
    PermissionDeniedError,
    RateLimitError,
    ServerError,
    UpstreamError,
)

__all__ = [
    "APIConnectionError",
    "AsyncHypedata",
    "AsyncStream",
    "AuthenticationError",
    "AuthRevokedError",
    "ConfigurationError",
    "ConflictError",
    "CreditsError",
    "Hypedata",
    "HypedataError",
    "InvalidRequestError",
    "NotFoundError",
    "PermissionDeniedError",
    "RateLimitError",
    "ServerError",
    "Stream",
    "UpstreamError",
]
