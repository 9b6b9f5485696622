"""Indexing while the ingest of a start waits for its workers, so that less is left to do on one core afterwards."""

import time
from contextlib import suppress

import psutil

from citeapi.library.core import LibraryCore
from citeapi.library.followers.runner import keep_up
from citeapi.library.search.index import INDEX

LEAST_CHANGES = 500  # Fewer would make small segments, to be merged later.
WINDOW_SECONDS = 0.7
_WORKERS_TIMES_AS_BUSY = 3


class HeadStart:
    """A chore. While this process is busy itself, as with records, indexing would only take turns with it."""

    def __init__(self, library: LibraryCore) -> None:
        self._library, self._since, self._spent = library, time.monotonic(), processor_seconds()

    def __call__(self) -> None:
        if time.monotonic() - self._since < WINDOW_SECONDS:
            return
        own, children = (now - before for now, before in zip(processor_seconds(), self._spent, strict=True))
        if own * _WORKERS_TIMES_AS_BUSY < children and INDEX.standing(self._library).lag >= LEAST_CHANGES:
            keep_up(self._library, INDEX)
        self._since, self._spent = time.monotonic(), processor_seconds()


def processor_seconds() -> tuple[float, float]:
    """Of this process, and of its live children."""
    children = 0.0
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            children += child.cpu_times().user
    return time.process_time(), children
