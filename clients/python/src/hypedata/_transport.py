"""Sends a request, and sends it again while its failure is retryable."""

from __future__ import annotations

import asyncio
import itertools
import time
from collections.abc import AsyncIterator, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import httpx

from ._failures import backoff, from_network, from_reply, unexpected
from ._settings import Settings
from .errors import HypedataError

Params = Mapping[str, Any] | None


class Pools:
    """Connections, shared by the clients that ``with_options`` derives. Each event loop needs its own."""

    def __init__(self) -> None:
        self._ssl = httpx.create_ssl_context()
        self.sync = httpx.Client(verify=self._ssl)
        self._by_loop: WeakKeyDictionary[asyncio.AbstractEventLoop, httpx.AsyncClient] = WeakKeyDictionary()

    def for_loop(self) -> httpx.AsyncClient:
        loop = asyncio.get_running_loop()
        if loop not in self._by_loop:
            for ended in [each for each in self._by_loop if each.is_closed()]:
                del self._by_loop[ended]
            self._by_loop[loop] = httpx.AsyncClient(verify=self._ssl)
        return self._by_loop[loop]

    async def close_for_loop(self) -> None:
        if pool := self._by_loop.pop(asyncio.get_running_loop(), None):
            await pool.aclose()


@dataclass(frozen=True)
class Transport:
    settings: Settings
    pools: Pools

    def send(self, request: httpx.Request, stream: bool = False) -> httpx.Response:
        """With ``stream``, the body of a success is left for the caller to read and close."""
        for attempt in itertools.count():
            try:
                response = self.pools.sync.send(request, stream=stream)
                if response.is_success:
                    break
                error = self._refusal(response, response.read())
            except httpx.RequestError as cause:
                error = from_network(cause)
            time.sleep(self._wait_or_raise(attempt, error))
        return response

    async def asend(self, request: httpx.Request, stream: bool = False) -> httpx.Response:
        for attempt in itertools.count():
            try:
                response = await self.pools.for_loop().send(request, stream=stream)
                if response.is_success:
                    break
                error = self._refusal(response, await response.aread())
            except httpx.RequestError as cause:
                error = from_network(cause)
            await asyncio.sleep(self._wait_or_raise(attempt, error))
        return response

    def call(self, method: str, path: str, params: Params = None) -> Any:
        return _decode(self.send(self.settings.request(method, path, params)))

    async def acall(self, method: str, path: str, params: Params = None) -> Any:
        return _decode(await self.asend(self.settings.request(method, path, params)))

    def items(self, path: str, params: Params = None) -> Iterator[Any]:
        query = dict(params or {})
        while True:
            page = self.call("GET", path, query)
            yield from page["data"]
            if not page["next_cursor"]:
                return
            query["cursor"] = page["next_cursor"]

    async def aitems(self, path: str, params: Params = None) -> AsyncIterator[Any]:
        query = dict(params or {})
        while True:
            page = await self.acall("GET", path, query)
            for item in page["data"]:
                yield item
            if not page["next_cursor"]:
                return
            query["cursor"] = page["next_cursor"]

    def _refusal(self, response: httpx.Response, body: bytes) -> HypedataError:
        return from_reply(response, self.settings.redact(body.decode(errors="replace")))

    def _wait_or_raise(self, attempt: int, error: HypedataError) -> float:
        if not error.retryable or attempt >= self.settings.max_retries:
            raise error
        return backoff(attempt, error)


def _decode(response: httpx.Response) -> Any:
    """CSV and JSON Lines are returned as text."""
    if response.headers.get("content-type", "").startswith(("text/csv", "application/x-ndjson")):
        return response.text
    try:
        return response.json()
    except ValueError:
        pass
    raise unexpected("The reply is not JSON.", response.status_code)
