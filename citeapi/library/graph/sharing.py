"""Shares a long list of references among the library's workers."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from typing import TYPE_CHECKING, Any, TypeVar

from citeapi.model.errors import InvalidArgument, TooLarge, Unavailable
from citeapi.model.limits import MAX_BATCH_REFERENCES
from citeapi.model.settings import Settings
from citeapi.runtime.lookahead import started_ahead

if TYPE_CHECKING:
    from citeapi.library.core import Context

Result = TypeVar("Result")

_SHARE = 250
_MOST_WORKERS = 16  # Each takes one of the database's connections.
# Starting workers takes as long as they save on so many references. A server starts them only once.
_LEAST_FOR_A_COMMAND, _LEAST_FOR_A_SERVER = 2000, 2 * _SHARE
_PATIENCE_SECONDS = 1


def workers_for(count: int, jobs: int, settings: Settings, is_local: bool = True) -> int:
    """None for a short list. Online services have one deadline for a call, and workers know no replica."""
    least = _LEAST_FOR_A_COMMAND if is_local else _LEAST_FOR_A_SERVER
    if count < least or jobs == 1 or settings.online or (settings.replica_url and not is_local):
        return 0
    return min(jobs, count // _SHARE, _MOST_WORKERS)


def shared(
    context: "Context", function: Callable[..., list[Result]], references: Sequence[Any], *args: Any
) -> Iterator[list[Result]]:
    """What `function(context, part, *args)` gives for each part of the references, in order."""
    from citeapi.library.graph.delegating import delegate

    library = context.library
    workers = workers_for(len(references), library.jobs, library.settings, context.is_local)
    size = _SHARE if workers else MAX_BATCH_REFERENCES
    parts = ((start, references[start : start + size]) for start in range(0, len(references), size))
    tasks = (
        (start, part, delegate(library.workers, context, function, part, *args) if workers else None)
        for start, part in parts
    )
    patience = _PATIENCE_SECONDS
    for start, part, task in started_ahead(tasks, lambda: min(2 * workers, _MOST_WORKERS - 1)):
        # A server's workers may all be reading papers for someone else.
        if not task or (wait([task], patience).not_done and task.cancel()):
            patience = 0
            yield function(context, part, *args)
            continue
        try:
            yield task.result()
        except (InvalidArgument, TooLarge) as error:
            which = f"references {start + 1} to {start + len(part)}"
            raise Unavailable(f"the worker that looked up {which} failed: {error}") from error
