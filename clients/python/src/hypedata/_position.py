from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import httpx

from ._events import EventParser
from ._failures import backoff, unexpected
from ._settings import path_to
from ._transport import Transport
from .errors import AuthRevokedError, HypedataError
from .types import Event


class Position:
    """How far a stream has come, and what to do next. It does no I/O, so both kinds of stream share it."""

    def __init__(self, transport: Transport, params: Mapping[str, Any] | None, id: str | None = None,
                 last_event_id: int = 0) -> None:
        self.id = id
        self.last_event_id = last_event_id
        self.end: Event | None = None
        self._params = params
        self._transport = transport
        self._resumes = 0

    def next_request(self) -> tuple[Transport, httpx.Request]:
        settings = replace(self._transport.settings, timeout=self._transport.settings.stream_timeout)
        if self.id is None:
            request = settings.request("POST", "/v1/stream", self._params)
        else:
            # Resumes have a count of their own, and each is a different request.
            settings = replace(settings, max_retries=0, idempotency_key=None)
            request = settings.request("POST", path_to("stream", self.id))
            request.headers["last-event-id"] = str(self.last_event_id)
        return replace(self._transport, settings=settings), request

    def opened(self, response: httpx.Response) -> EventParser:
        self.id = self.id or response.headers.get("x-hd-stream-id")
        if not self.id:
            raise unexpected("The reply has no X-Hd-Stream-Id.", response.status_code)
        return EventParser()

    def take(self, events: Iterator[Event]) -> Iterator[Event]:
        """Drops results that were already handed over, and notes the end."""
        for event in events:
            if event.type in ("page", "error") and event.id is not None:
                if event.id <= self.last_event_id:
                    continue
                self.last_event_id, self._resumes = event.id, 0
            if event.type == "end":
                self.end = event
            yield event
            if event.type == "auth_revoked":
                message = "The stream's key stopped working."
                raise AuthRevokedError({"code": event.code, "message": message, "trace_id": event.trace_id})

    def wait_or_raise(self, error: HypedataError) -> float:
        if not (self.id and error.retryable and self._resumes < self._transport.settings.max_resumes):
            raise error
        self._resumes += 1
        return backoff(self._resumes - 1, error)
