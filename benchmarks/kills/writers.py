"""What every victim offers, and the commands that most of them are."""

import json
import os
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from random import Random
from typing import Any

import psutil

from citeapi.library.checking import check_library
from citeapi.library.core import LibraryCore
from citeapi.model.settings import load_settings
from citeapi.operations.local import LocalOperations
from tests.support import forking
from tests.support.libraries import Shelf
from tests.support.processes import all_end

PATIENCE_SECONDS = 120
_CHECKPOINT_SECONDS = 0.02  # so that a registry of a second's work has checkpoints, as one of hours has
# Followers write too, but hold no advisory lock.
_WRITING = """SELECT pid FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND backend_xid IS NOT NULL"""


def wait(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"nothing came of waiting {PATIENCE_SECONDS} seconds")
        time.sleep(0.003)


def kill(process: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        process.kill()


class Command:
    """It is forked from a process that has imported citeapi, which saves most of each round's time."""

    def __init__(self, folder: Path, *arguments: object) -> None:
        self._streams = [folder / name for name in ("in", "out", "err")]
        for path in self._streams:
            path.write_bytes(b"")
        call = ["--data", str(folder / "library"), *map(str, arguments), "--json"]
        self._process = forking._FORKS.Process(target=_main, args=(call, dict(os.environ), self._streams), daemon=True)
        self._process.start()

    @property
    def answers(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self._streams[1].read_bytes().split(b"\n")[:-1]]

    @property
    def notes(self) -> str:
        return self._streams[2].read_text()

    def has_ended(self) -> bool:
        return not self._process.is_alive()

    def kill(self) -> None:
        """Only the command. Its workers must notice by themselves."""
        workers = []
        with suppress(psutil.NoSuchProcess):
            workers = [] if self.has_ended() else psutil.Process(self._process.pid).children()
        self._process.kill()
        self._process.join()
        if self._process.exitcode > 0:
            raise RuntimeError(f"the command failed by itself: {self.notes}")
        if not all_end(*(worker.pid for worker in workers)):
            raise RuntimeError("a worker outlived its command")

    def finish(self) -> None:
        wait(self.has_ended)
        self.kill()


def _main(*arguments: Any) -> None:
    from citeapi.registry import building

    building.CHECKPOINT_SECONDS = _CHECKPOINT_SECONDS
    sys.stdout.reconfigure(line_buffering=True)  # as on a terminal, so that each line is a promise
    forking._main(*arguments)


class Writer(ABC):
    """One round is `start`, `kill`, `problems` and `again`. `stack` closes what it opens."""

    command: Command

    def __init__(self, folder: Path, random: Random, stack: ExitStack) -> None:
        self.folder, self.random = folder, random

    @abstractmethod
    def start(self) -> None:
        """Gives it new work."""

    @abstractmethod
    def is_writing(self) -> bool: ...

    def has_ended(self) -> bool:
        return self.command.has_ended()

    def kill(self) -> None:
        self.command.kill()

    @abstractmethod
    def left_work(self) -> bool:
        """Whether the kill came before the work was done, by what is stored."""

    @abstractmethod
    def problems(self) -> Iterator[str]:
        """What is wrong straight after the kill."""

    @abstractmethod
    def again(self) -> Iterator[str]:
        """Gives the same work again, and tells what is wrong then."""

    def final_problems(self) -> Iterator[str]:
        return iter(())


class LibraryWriter(Writer):
    """On a new library, with the embedded database as it is shipped."""

    def __init__(self, folder: Path, random: Random, stack: ExitStack) -> None:
        super().__init__(folder, random, stack)
        self.library = stack.enter_context(LibraryCore(folder / "library", load_settings(folder / "library"), jobs=1))
        self.shelf, self.operations = Shelf(self.library), LocalOperations(self.library.local_context())

    def is_writing(self) -> bool:
        return bool(self.shelf.sql(_WRITING))

    def kill(self) -> None:
        super().kill()
        with self.library.database.write():  # A commit that was already sent goes on without its client.
            pass

    def damage(self) -> Iterator[str]:
        return (f"check: {problem}" for problem in check_library(self.library))
