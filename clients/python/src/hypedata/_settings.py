from __future__ import annotations

import json
import os
import re
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, TypedDict
from urllib.parse import quote, urlencode

import httpx

from ._failures import misconfigured

DEFAULT_URL = "https://api.hypedata.io"


class CallOptions(TypedDict, total=False):
    max_retries: int
    timeout: float
    max_resumes: int
    stream_timeout: float
    tag: str
    idempotency_key: str


@dataclass(frozen=True)
class Settings:
    """No message here quotes its value, which may be a key in the wrong place."""

    api_key: str = field(repr=False)
    base_url: str
    max_retries: int = 3
    timeout: float = 300
    max_resumes: int = 10
    stream_timeout: float = 30
    tag: str | None = None
    idempotency_key: str | None = None

    @classmethod
    def read(cls, api_key: str | None, base_url: str | None, options: CallOptions) -> Settings:
        key = (os.environ.get("HYPEDATA_API_KEY", "") if api_key is None else api_key).strip()
        url = (base_url or os.environ.get("HYPEDATA_URL") or "").strip() or DEFAULT_URL
        return cls(key, re.sub(r"(/v1)?/*$", "", url), **options)

    def __post_init__(self) -> None:
        if not self.api_key:
            raise misconfigured("Pass api_key, or set HYPEDATA_API_KEY.")
        if not re.fullmatch(r"[!-~]+", self.api_key):
            raise misconfigured("api_key holds a space or a character that no key has.")
        if not re.fullmatch(r"(?i)https?://[^\s?#@]+", self.base_url):
            raise misconfigured(f"base_url must look like {DEFAULT_URL}, with no query or password.")
        if not all(isinstance(count, int) and count >= 0 for count in (self.max_retries, self.max_resumes)):
            raise misconfigured("max_retries and max_resumes must be whole numbers, 0 or more.")
        if not re.fullmatch(r"[ -~]*", (self.idempotency_key or "") + (self.tag or "")):
            raise misconfigured("idempotency_key and tag must be printable ASCII.")

    def request(self, method: str, path: str, params: Mapping[str, Any] | None = None) -> httpx.Request:
        """``params`` is the query of a GET, otherwise the body. Retries send this same request."""
        if not path.startswith("/"):
            raise misconfigured("A path starts with a slash, as in /v1/members.")
        method, content = method.upper(), None
        fields = {name.rstrip("_"): value for name, value in (params or {}).items()}
        headers = {"authorization": f"Bearer {self.api_key}", "user-agent": "hypedata-python/0.1.0"}
        if self.tag:
            headers["x-hd-tag"] = self.tag
        if method == "POST":
            headers["idempotency-key"] = self.idempotency_key or str(uuid.uuid4())
        if method == "GET":
            query = urlencode({name: _as_text(value) for name, value in fields.items() if value is not None})
            path += query and ("&" if "?" in path else "?") + query
        elif fields:
            headers["content-type"] = "application/json"
            content = json.dumps(fields, default=_as_json).encode()
        timeout = {"timeout": httpx.Timeout(self.timeout).as_dict()}
        url = self.base_url + path
        return httpx.Request(method, url, headers=headers, content=content, extensions=timeout)

    def redact(self, text: str) -> str:
        return text.replace(self.api_key, "[redacted]")


def path_to(collection: str, id: str, action: str = "") -> str:
    """An empty or dotted id would name another route, and a secret must not reach a URL."""
    if not isinstance(id, str) or re.search(r"^\s*\.{0,2}\s*$|hd_(live|test)_", id):
        raise misconfigured("Give the object's id, such as key_Ab12Cd. A key's secret is not its id.")
    return f"/v1/{collection}/{quote(id.strip(), safe='')}{action}"


def _as_json(value: object) -> object:
    if isinstance(value, datetime) and value.tzinfo is None:
        raise misconfigured("Give the datetime a time zone, or the API cannot tell which instant it is.")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return dict(value)
    raise misconfigured(f"A {type(value).__name__} cannot be sent as JSON.")


def _as_text(value: object) -> str:
    if isinstance(value, date):
        value = _as_json(value)
    return value if isinstance(value, str) else json.dumps(value, default=_as_json)
