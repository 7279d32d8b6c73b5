from __future__ import annotations

import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import types
from ._base_client import BaseClient, Resource
from ._position import Position
from ._settings import path_to
from ._stream import Stream, Urls, batch_params
from ._transport import Params

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Hypedata(BaseClient):
    """The Hypedata API. Its calls block; its streams can also be read with ``async for``."""

    @property
    def keys(self) -> Keys:
        return Keys(self._transport)

    @property
    def jobs(self) -> Jobs:
        return Jobs(self._transport)

    def scrape(self, url: str, options: types.ScrapeOptions | None = None,
               **more: Unpack[types.ScrapeOptions]) -> types.Page:
        """Fetches one page. Give options as keywords, or as a dict."""
        return types.Page(self.request("POST", "/v1/scrape", {**(options or {}), **more, "url": url}))

    def parse(self, html: str, **options: Unpack[types.ParseOptions]) -> types.Parsed:
        return types.Parsed(self.request("POST", "/v1/parse", {**options, "html": html}))

    def search(self, q: str, **options: Unpack[types.SearchOptions]) -> types.Search:
        return types.Search(self.request("POST", "/v1/serp", {**options, "q": q}))

    def stream(self, urls: Urls, **options: Unpack[types.StreamOptions]) -> Stream:
        """Scrapes up to 10,000 URLs as events. A dict in ``urls`` overrides the options for its URL."""
        return Stream(Position(self._transport, batch_params(urls, options)))

    def resume_stream(self, id: str, last_event_id: int = 0) -> Stream:
        """Takes up a stream that was left within the last 15 minutes."""
        return Stream(Position(self._transport, None, id, last_event_id))

    def usage(self, **params: Unpack[types.UsageParams]) -> types.Usage:
        return types.Usage(self.request("GET", "/v1/usage", params))

    def balance(self) -> types.Balance:
        return types.Balance(self.request("GET", "/v1/balance"))

    def me(self) -> types.OwnKey:
        """This key's own limits. It needs no scope."""
        return types.OwnKey(self.request("GET", "/v1/me"))

    def request(self, method: str, path: str, params: Params = None) -> Any:
        """Any route, with the same retries and errors. ``params`` is a GET's query, otherwise the body."""
        return self._transport.call(method, path, params)

    def list(self, path: str, params: Params = None) -> Iterator[Any]:
        """Every item of any list, such as ``/v1/audit-log``."""
        return self._transport.items(path, params)

    def close(self) -> None:
        self._transport.pools.sync.close()

    def __enter__(self) -> Hypedata:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Keys(Resource):
    """Needs the ``admin`` scope."""

    def create(self, **params: Unpack[types.CreateKeyParams]) -> types.Key:
        return types.Key(self._transport.call("POST", "/v1/keys", params))

    def list(self, **params: Unpack[types.ListKeysParams]) -> Iterator[types.Key]:
        return (types.Key(key) for key in self._transport.items("/v1/keys", params))

    def get(self, id: str) -> types.Key:
        return types.Key(self._transport.call("GET", path_to("keys", id)))

    def update(self, id: str, **params: Unpack[types.UpdateKeyParams]) -> types.Key:
        """Only the fields that you give change, and ``None`` lifts a restriction."""
        return types.Key(self._transport.call("PATCH", path_to("keys", id), params))

    def revoke(self, id: str, **params: Unpack[types.RevokeKeyParams]) -> types.Key:
        return types.Key(self._transport.call("DELETE", path_to("keys", id), params))

    def rotate(self, id: str, **params: Unpack[types.RotateKeyParams]) -> types.Key:
        return types.Key(self._transport.call("POST", path_to("keys", id, "/rotate"), params))

    def claim(self, id: str) -> types.Key:
        """Reveals the secret of a leaked key's replacement, once."""
        return types.Key(self._transport.call("POST", path_to("keys", id, "/claim")))


class Jobs(Resource):
    """Needs the ``jobs`` scope. A stream's id works here too."""

    def create(self, urls: Urls, **options: Unpack[types.JobOptions]) -> types.Job:
        return types.Job(self._transport.call("POST", "/v1/jobs", batch_params(urls, options)))

    def list(self, **params: Unpack[types.ListJobsParams]) -> Iterator[types.Job]:
        return (types.Job(job) for job in self._transport.items("/v1/jobs", params))

    def get(self, id: str) -> types.Job:
        return types.Job(self._transport.call("GET", path_to("jobs", id)))

    def results(self, id: str) -> Iterator[types.Event]:
        """The results so far, in the order they finished."""
        return (types.Event(result) for result in self._transport.items(path_to("jobs", id, "/results")))

    def cancel(self, id: str) -> types.Job:
        return types.Job(self._transport.call("POST", path_to("jobs", id, "/cancel")))

    def wait(self, id: str, poll_interval: float = 1) -> types.Job:
        """Returns once the job has ended, however it ended: read its ``status``."""
        while not (job := self.get(id)).finished_at:
            time.sleep(poll_interval)
        return job
