"""Reads server-sent events from bytes, wherever the chunks are cut."""

from __future__ import annotations

import json
from collections.abc import Iterator

from ._failures import disconnected
from .types import Event

# A newer server may send others, which are passed over.
KNOWN_EVENTS = {"page", "error", "progress", "warning", "end", "auth_revoked"}


class EventParser:
    """One per connection, so that half an event from before a drop is thrown away."""

    def __init__(self) -> None:
        self._line = bytearray()
        self._type = ""
        self._data: list[bytes] = []

    def feed(self, chunk: bytes) -> Iterator[Event]:
        *endings, unfinished = chunk.split(b"\n")
        for ending in endings:
            line = bytes(self._line + ending).removesuffix(b"\r")
            self._line.clear()
            name, _, value = line.partition(b":")
            if name == b"event":
                self._type = value.strip().decode(errors="replace")
            elif name == b"data":
                self._data.append(value)
            elif not line:
                yield from self._dispatch()
        self._line += unfinished

    def _dispatch(self) -> Iterator[Event]:
        kind, data = self._type, b"\n".join(self._data)
        self._type, self._data = "", []
        if kind in KNOWN_EVENTS:
            try:
                fields = {**json.loads(data), "type": kind}
            except (ValueError, TypeError):
                raise disconnected("An event arrived damaged.") from None
            yield Event(fields)
