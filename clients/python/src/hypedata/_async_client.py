from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator
from typing import TYPE_CHECKING, Any

from . import types
from ._base_client import BaseClient, Resource
from ._position import Position
from ._settings import path_to
from ._stream import AsyncStream, Urls, batch_params
from ._transport import Params

if TYPE_CHECKING:
    from typing_extensions import Unpack


class AsyncHypedata(BaseClient):
    """The Hypedata API. It has the calls of ``Hypedata``, for asyncio. Cancel a task to cancel its call."""

    @property
    def keys(self) -> AsyncKeys:
        return AsyncKeys(self._transport)

    @property
    def jobs(self) -> AsyncJobs:
        return AsyncJobs(self._transport)

    async def scrape(self, url: str, options: types.ScrapeOptions | None = None,
                     **more: Unpack[types.ScrapeOptions]) -> types.Page:
        """Fetches one page. Give options as keywords, or as a dict."""
        return types.Page(await self.request("POST", "/v1/scrape", {**(options or {}), **more, "url": url}))

    async def parse(self, html: str, **options: Unpack[types.ParseOptions]) -> types.Parsed:
        return types.Parsed(await self.request("POST", "/v1/parse", {**options, "html": html}))

    async def search(self, q: str, **options: Unpack[types.SearchOptions]) -> types.Search:
        return types.Search(await self.request("POST", "/v1/serp", {**options, "q": q}))

    def stream(self, urls: Urls, **options: Unpack[types.StreamOptions]) -> AsyncStream:
        """Scrapes up to 10,000 URLs as events. A dict in ``urls`` overrides the options for its URL."""
        return AsyncStream(Position(self._transport, batch_params(urls, options)))

    def resume_stream(self, id: str, last_event_id: int = 0) -> AsyncStream:
        """Takes up a stream that was left within the last 15 minutes."""
        return AsyncStream(Position(self._transport, None, id, last_event_id))

    async def usage(self, **params: Unpack[types.UsageParams]) -> types.Usage:
        return types.Usage(await self.request("GET", "/v1/usage", params))

    async def balance(self) -> types.Balance:
        return types.Balance(await self.request("GET", "/v1/balance"))

    async def me(self) -> types.OwnKey:
        """This key's own limits. It needs no scope."""
        return types.OwnKey(await self.request("GET", "/v1/me"))

    async def request(self, method: str, path: str, params: Params = None) -> Any:
        """Any route, with the same retries and errors. ``params`` is a GET's query, otherwise the body."""
        return await self._transport.acall(method, path, params)

    def list(self, path: str, params: Params = None) -> AsyncIterator[Any]:
        """Every item of any list, such as ``/v1/audit-log``."""
        return self._transport.aitems(path, params)

    async def aclose(self) -> None:
        await self._transport.pools.close_for_loop()

    async def __aenter__(self) -> AsyncHypedata:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()


class AsyncKeys(Resource):
    """Needs the ``admin`` scope."""

    async def create(self, **params: Unpack[types.CreateKeyParams]) -> types.Key:
        return types.Key(await self._transport.acall("POST", "/v1/keys", params))

    def list(self, **params: Unpack[types.ListKeysParams]) -> AsyncIterator[types.Key]:
        return (types.Key(key) async for key in self._transport.aitems("/v1/keys", params))

    async def get(self, id: str) -> types.Key:
        return types.Key(await self._transport.acall("GET", path_to("keys", id)))

    async def update(self, id: str, **params: Unpack[types.UpdateKeyParams]) -> types.Key:
        """Only the fields that you give change, and ``None`` lifts a restriction."""
        return types.Key(await self._transport.acall("PATCH", path_to("keys", id), params))

    async def revoke(self, id: str, **params: Unpack[types.RevokeKeyParams]) -> types.Key:
        return types.Key(await self._transport.acall("DELETE", path_to("keys", id), params))

    async def rotate(self, id: str, **params: Unpack[types.RotateKeyParams]) -> types.Key:
        return types.Key(await self._transport.acall("POST", path_to("keys", id, "/rotate"), params))

    async def claim(self, id: str) -> types.Key:
        """Reveals the secret of a leaked key's replacement, once."""
        return types.Key(await self._transport.acall("POST", path_to("keys", id, "/claim")))


class AsyncJobs(Resource):
    """Needs the ``jobs`` scope. A stream's id works here too."""

    async def create(self, urls: Urls, **options: Unpack[types.JobOptions]) -> types.Job:
        return types.Job(await self._transport.acall("POST", "/v1/jobs", batch_params(urls, options)))

    def list(self, **params: Unpack[types.ListJobsParams]) -> AsyncIterator[types.Job]:
        return (types.Job(job) async for job in self._transport.aitems("/v1/jobs", params))

    async def get(self, id: str) -> types.Job:
        return types.Job(await self._transport.acall("GET", path_to("jobs", id)))

    def results(self, id: str) -> AsyncIterator[types.Event]:
        """The results so far, in the order they finished."""
        path = path_to("jobs", id, "/results")
        return (types.Event(result) async for result in self._transport.aitems(path))

    async def cancel(self, id: str) -> types.Job:
        return types.Job(await self._transport.acall("POST", path_to("jobs", id, "/cancel")))

    async def wait(self, id: str, poll_interval: float = 1) -> types.Job:
        """Returns once the job has ended, however it ended: read its ``status``."""
        while not (job := await self.get(id)).finished_at:
            await asyncio.sleep(poll_interval)
        return job
