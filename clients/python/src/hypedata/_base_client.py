from __future__ import annotations

from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from ._settings import CallOptions, Settings
from ._transport import Pools, Transport

if TYPE_CHECKING:
    from typing_extensions import Unpack

Client = TypeVar("Client", bound="BaseClient")


class BaseClient:
    def __init__(self, api_key: str | None = None, *, base_url: str | None = None,
                 **options: Unpack[CallOptions]) -> None:
        """``api_key`` and ``base_url`` default to ``HYPEDATA_API_KEY`` and ``HYPEDATA_URL``."""
        self._transport = Transport(Settings.read(api_key, base_url, options), Pools())

    def with_options(self: Client, **options: Unpack[CallOptions]) -> Client:
        """A client with other options, on the same connections."""
        derived = copy(self)
        derived._transport = replace(self._transport, settings=replace(self._transport.settings, **options))
        return derived

    def __repr__(self) -> str:
        return f"{type(self).__name__}(base_url={self._transport.settings.base_url!r})"


class Resource:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
