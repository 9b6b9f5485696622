"""One run's requests to one service: paced, tried again, and given up when it keeps failing."""

import hashlib
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import TypeVar
from urllib.parse import parse_qsl, quote, urlencode, urljoin, urlsplit

from citeapi.model.errors import CiteapiError, TooLarge, Unavailable
from citeapi.model.settings import Settings
from citeapi.online.pacing import Pace, Paused
from citeapi.online.service import Request, Service
from citeapi.runtime.http import MAX_REDIRECTS, Reply, exchange, seconds_asked

MAX_REPLY_BYTES = 32 * 2**20
MOST_FAILURES = 3  # in a row
RETRY_SECONDS = (1.0, 2.0)
OUT_OF_TIME = "there was no time left to ask it"
_LATER = (429, 500, 502, 503, 504)
Result = TypeVar("Result")


class _NotAsked(Unavailable):
    """No fault of this request."""


class _Refused(Unavailable):
    """The service works, but does not take this question."""


class Client:
    """Its errors give the cause in plain words, and quote no key, question or reply."""

    def __init__(self, service: Service, settings: Settings, folder: Path, deadline: float) -> None:
        self._service, self._seconds, self._deadline = service, settings.online_seconds, deadline
        account = hashlib.sha256(f"{service.address} {service.key}".encode()).hexdigest()[:12]
        self._pace = Pace(folder / f"{service.name}-{account}", service.limits(), settings.online_wait_seconds)
        contact = f" (mailto:{service.contact})" if service.contact else ""
        self._headers = {"User-Agent": _product() + contact, **service.headers()}
        self._failures, self._given_up = 0, ""

    def get(self, request: Request, read: Callable[[bytes], Result]) -> Result | None:
        """None if a single record was asked for, and there is none."""
        try:
            content = self._content(request)
            result = None if content is None else _read(content, read)
        except (_NotAsked, _Refused):
            raise
        except CiteapiError as error:
            self._fail(error)
            raise Unavailable(str(error)) from None
        except OSError as error:
            raise Unavailable(f"the folder of the cache cannot be used: {error.strerror}") from None
        self._failures = 0
        return result

    def _fail(self, error: CiteapiError) -> None:
        self._failures += 1
        if self._failures >= MOST_FAILURES or isinstance(error, Paused):
            self._given_up = self._given_up or str(error)

    def _content(self, request: Request) -> bytes | None:
        reply = self._followed(request)
        if reply.status == 200:
            return reply.content
        if reply.status in (404, 410) and not request.is_list:
            return None
        if reply.status in (401, 403):
            whom = f"the key in {self._service.name}_key" if self._service.key else "us"
            raise Unavailable(f"it does not admit {whom} (status {reply.status}){self._service.advice}")
        if reply.status == 429:
            raise Unavailable(f"it has had too many requests (status 429){self._service.advice}")
        kind = _Refused if reply.status in (400, 414, 422) else Unavailable
        raise kind(f"it answered with status {reply.status}")

    def _followed(self, request: Request) -> Reply:
        """A merged or renamed record redirects. The question and the key go to no other host."""
        url, query = self._service.address + quote(request.path, safe="/:"), dict(request.query)
        for _ in range(MAX_REDIRECTS + 1):
            reply = self._patiently(url, query, request.is_list)
            if reply.status // 100 != 3 or "Location" not in reply.headers:
                return reply
            try:
                moved = urlsplit(urljoin(url, reply.headers["Location"]))
            except ValueError:
                break
            if moved[:2] != urlsplit(url)[:2]:
                raise Unavailable(f"it redirects to another host; check {self._service.name}_url")
            url, query = moved._replace(query="", fragment="").geturl(), dict(parse_qsl(moved.query))
        raise Unavailable("it redirects to no record")

    def _patiently(self, url: str, query: Mapping[str, str], is_list: bool) -> Reply:
        if parameters := {**query, **self._service.parameters()}:
            url = f"{url}?{urlencode(parameters, quote_via=quote, errors='replace')}"
        for wait in (*RETRY_SECONDS, 0):
            with self._pace.turn(is_list, self._check):
                seconds = min(self._seconds, self._deadline - time.monotonic())
                try:
                    reply = exchange(
                        url,
                        headers=self._headers,
                        seconds=seconds,
                        max_bytes=MAX_REPLY_BYTES,
                        proxied=True,
                        name="its answer",
                    )
                except TooLarge:
                    raise Unavailable(f"its answer is larger than {MAX_REPLY_BYTES // 2**20} MB") from None
                self._service.adjust(self._pace.limits, reply.headers, is_list)
                if reply.status not in _LATER:
                    break
                asked = seconds_asked(self._service.retry_after(reply.headers), default=0)
                self._pace.pause(asked or min(wait, self._pace.longest_wait))
        return reply

    def _check(self, wait: float) -> None:
        if self._given_up:
            raise _NotAsked(self._given_up)
        if time.monotonic() + wait >= self._deadline:
            raise _NotAsked(OUT_OF_TIME)


def _read(content: bytes, read: Callable[[bytes], Result]) -> Result:
    if not content.strip():
        raise Unavailable("its answer was empty")
    try:
        return read(content)
    except (CiteapiError, ValueError, LookupError, TypeError, OverflowError, RecursionError):
        raise Unavailable("its answer could not be read") from None


@cache
def _product() -> str:
    with suppress(PackageNotFoundError):
        return f"citeapi/{version('citeapi')}"
    return "citeapi"
