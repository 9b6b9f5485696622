"""Shares a long list of references among the library's workers."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, Any, TypeVar

from citeapi.model.errors import InvalidArgument, TooLarge, Unavailable
from citeapi.model.limits import MAX_BATCH_REFERENCES
from citeapi.model.settings import Settings
from citeapi.runtime.lookahead import started_ahead

if TYPE_CHECKING:
    from citeapi.library.core import Context

Result = TypeVar("Result")

_PART = 500
_LEAST_FOR_A_COMMAND = 2000  # Starting a worker takes as long as it saves on so many. A server starts it only once.
_MOST_PROCESSES = 16  # Each takes one of the database's connections.
_PATIENCE_SECONDS = 1


def processes_for(count: int, jobs: int, settings: Settings, is_local: bool = True) -> int:
    """This one included. Online services have one deadline for a call, and workers know no replica."""
    if settings.online or (count < _LEAST_FOR_A_COMMAND if is_local else settings.replica_url):
        return 1
    return max(min(jobs, count // _PART, _MOST_PROCESSES), 1)


def shared(
    context: "Context", function: Callable[..., list[Result]], references: Sequence[Any], *args: Any
) -> Iterator[list[Result]]:
    """What `function(context, part, *args)` gives for each part of the references, in order."""
    from citeapi.library.graph.delegating import delegate

    library, count = context.library, len(references)
    if (processes := processes_for(count, library.jobs, library.settings, context.is_local)) == 1:
        for start in range(0, count, MAX_BATCH_REFERENCES):
            yield function(context, references[start : start + MAX_BATCH_REFERENCES], *args)
        return
    here = threading.Lock()

    def answer(part: slice) -> list[Result]:
        if here.acquire(blocking=False):
            try:
                return function(context, references[part], *args)
            finally:
                here.release()
        task = delegate(library.workers, context, function, references[part], *args)
        # A server's workers may all be reading papers for someone else.
        if wait([task], _PATIENCE_SECONDS).not_done and task.cancel():
            return function(context, references[part], *args)
        try:
            return task.result()
        except (InvalidArgument, TooLarge) as error:
            raise Unavailable(f"the worker for references {part.start + 1} to {part.stop} failed: {error}") from error

    threads = ThreadPoolExecutor(processes, thread_name_prefix="citeapi-share")
    try:
        tasks = (threads.submit(answer, part) for part in _parts(count, processes))
        yield from (task.result() for task in started_ahead(tasks, lambda: 2 * processes))
    finally:
        threads.shutdown(cancel_futures=True)


def _parts(count: int, processes: int) -> list[slice]:
    """Equal ones, and as many for each process."""
    parts = count // (_PART * processes) * processes
    return [slice(count * at // parts, count * (at + 1) // parts) for at in range(parts)]
