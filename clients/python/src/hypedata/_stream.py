from __future__ import annotations

import asyncio
import time
from collections.abc import AsyncGenerator, Generator, Mapping, Sequence
from typing import Any

import httpx

from ._failures import disconnected, from_network, misconfigured
from ._position import Position
from .errors import HypedataError
from .types import Event

Urls = Sequence[str | Mapping[str, Any]]


def batch_params(urls: Urls, options: Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(urls, str):
        raise misconfigured("urls is a list. For one URL, use scrape().")
    return {**options, "urls": list(urls)}


class _StreamBase:
    def __init__(self, position: Position) -> None:
        self._position = position

    @property
    def id(self) -> str | None:
        """Known once the stream has opened. It is also the job's id."""
        return self._position.id

    @property
    def last_event_id(self) -> int:
        """The id of the last result that was handed over."""
        return self._position.last_event_id

    @property
    def end(self) -> Event | None:
        """The ``end`` event, once it has come. Its ``status`` is ``stopped`` if credits ran out."""
        return self._position.end


class AsyncStream(_StreamBase):
    """Events for ``async for``. Nothing is sent until it is read, and it resumes by itself after a drop."""

    def __init__(self, position: Position) -> None:
        super().__init__(position)
        self._events = _read_async(position)

    def __aiter__(self) -> AsyncGenerator[Event, None]:
        return self._events

    async def __aenter__(self) -> AsyncStream:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def aclose(self) -> None:
        await self._events.aclose()

    async def collect(self) -> list[Event]:
        """Reads to the end, and returns the ``page`` and ``error`` events in the order of their URLs."""
        results: list[Event] = []
        try:
            async for event in self:
                results.append(event)
        except HypedataError as error:
            error.received = _in_order(results)
            raise
        return _in_order(results)


class Stream(_StreamBase):
    """Events for ``for`` or ``async for``. Nothing is sent until it is read, and it resumes by itself."""

    def __init__(self, position: Position) -> None:
        super().__init__(position)
        self._events = _read(position)
        self._async = AsyncStream(position)

    def __iter__(self) -> Generator[Event, None, None]:
        return self._events

    def __aiter__(self) -> AsyncGenerator[Event, None]:
        return self._async.__aiter__()

    def __enter__(self) -> Stream:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def __aenter__(self) -> AsyncStream:
        return self._async

    async def __aexit__(self, *_: object) -> None:
        await self._async.aclose()

    def close(self) -> None:
        self._events.close()

    def collect(self) -> list[Event]:
        """Reads to the end, and returns the ``page`` and ``error`` events in the order of their URLs."""
        results: list[Event] = []
        try:
            for event in self:
                results.append(event)
        except HypedataError as error:
            error.received = _in_order(results)
            raise
        return _in_order(results)


async def _read_async(position: Position) -> AsyncGenerator[Event, None]:
    while not position.end:
        transport, request = position.next_request()
        failure: HypedataError = disconnected("The stream closed before its end.")
        try:
            response = await transport.asend(request, stream=True)
            try:
                parser = position.opened(response)
                async for chunk in response.aiter_bytes():
                    for event in position.take(parser.feed(chunk)):
                        yield event
            finally:
                await response.aclose()
        except httpx.RequestError as cause:
            failure = from_network(cause)
        except HypedataError as error:
            failure = error
        if not position.end:
            await asyncio.sleep(position.wait_or_raise(failure))


def _read(position: Position) -> Generator[Event, None, None]:
    while not position.end:
        transport, request = position.next_request()
        failure: HypedataError = disconnected("The stream closed before its end.")
        try:
            response = transport.send(request, stream=True)
            try:
                parser = position.opened(response)
                for chunk in response.iter_bytes():
                    yield from position.take(parser.feed(chunk))
            finally:
                response.close()
        except httpx.RequestError as cause:
            failure = from_network(cause)
        except HypedataError as error:
            failure = error
        if not position.end:
            time.sleep(position.wait_or_raise(failure))


def _in_order(events: list[Event]) -> list[Event]:
    results = [event for event in events if event.type in ("page", "error")]
    return sorted(results, key=lambda event: event.index or 0)
