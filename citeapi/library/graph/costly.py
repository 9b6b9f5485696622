"""Runs costly work for callers over the network: after a short queue, in another process, with a deadline."""

import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from citeapi.library.core import Context, LibraryCore
from citeapi.library.graph.delegating import delegate
from citeapi.model.errors import Unavailable
from citeapi.model.settings import Settings
from citeapi.runtime.turns import aside
from citeapi.runtime.workers import Wording, WorkerPool

Result = TypeVar("Result")

RUNNING = 2
_CHEAP_BYTES = 2**16
_WORDING = Wording("The check", "check_seconds", "check_memory_mb")


class _Queue:
    def __init__(self, settings: Settings) -> None:
        self.pool = WorkerPool(RUNNING, settings.check_memory_mb, _WORDING)
        self._admitted = threading.Semaphore(RUNNING + settings.check_queue)
        self._running, self._seconds = threading.Semaphore(RUNNING), settings.check_seconds

    @contextmanager
    def place(self) -> Iterator[None]:
        with _holding(self._admitted, 0), aside(), _holding(self._running, self._seconds):
            yield


_queues: weakref.WeakKeyDictionary[LibraryCore, _Queue] = weakref.WeakKeyDictionary()
_starting = threading.Lock()


def run_by_size(context: Context, size: int, function: Callable[..., Result], *args: Any) -> Result:
    """For work whose cost follows the size of its input. Only a large one without a key is queued."""
    is_costly = size > _CHEAP_BYTES and not context.account
    return run_costly(context, function, *args) if is_costly else function(context, *args)


def run_costly(context: Context, function: Callable[..., Result], *args: Any) -> Result:
    """Calls a module-level function as this caller. It may be killed at any point, so it should only read."""
    library, settings = context.library, context.library.settings
    with _starting:
        if not (queue := _queues.get(library)):
            queue = _queues[library] = _Queue(settings)
            weakref.finalize(library, queue.pool.close)
    seconds = settings.check_seconds + (settings.extract_seconds if context.account else 0)
    with queue.place():
        return delegate(queue.pool, context, function, *args, timeout=seconds).result()


@contextmanager
def _holding(places: threading.Semaphore, seconds: float) -> Iterator[None]:
    if not places.acquire(timeout=seconds):
        raise Unavailable("too many checks are waiting (setting check_queue); try again shortly")
    try:
        yield
    finally:
        places.release()
