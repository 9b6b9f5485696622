"""Calls a library function in a worker process, which opens the library for itself and acts as the same caller."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from citeapi.library.core import Context, LibraryCore
from citeapi.model.settings import Settings
from citeapi.runtime.workers import WorkerPool

Result = TypeVar("Result")

_NOT_SENT = ("library", "on_use", "on_call")


def delegate(
    pool: WorkerPool, context: Context, function: Callable[..., Result], *args: Any, timeout: float | None = None
) -> Future[Result]:
    """The function may be killed at any point, so it should only read."""
    library = context.library
    caller = {one.name: getattr(context, one.name) for one in fields(context) if one.name not in _NOT_SENT}
    where = library.folder, replace(library.settings, database_url=library.database.conninfo)
    return pool.submit(_call, where, caller, function, args, timeout=timeout)


def _call(where: tuple[Path, Settings], caller: Any, function: Callable[..., Result], args: Any) -> Result:
    return function(Context(_open(*where), **caller), *args)


@cache
def _open(folder: Path, settings: Settings) -> LibraryCore:
    library = LibraryCore(folder, settings, jobs=1)
    library.workers = _ThisProcess(1, settings.check_memory_mb)
    return library


class _ThisProcess(WorkerPool):
    """A worker needs no workers: their memory would escape its limit."""

    def submit(self, function: Callable[..., Result], *args: Any, timeout: float | None = None) -> Future[Result]:
        done: Future[Result] = Future()
        done.set_result(function(*args))
        return done
