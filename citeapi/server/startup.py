"""How far a server's start has come. Its supervisor writes this to a nameless file, and its workers read it."""

import os
import struct
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple, Self

if TYPE_CHECKING:
    from citeapi.library.core import Progress

REPORT_SECONDS = 10
_LAYOUT = struct.Struct("Bb62p")
_UNMEASURED = -1


class Phase(IntEnum):
    WORKING = 0
    OPENING = 1  # The work is done, and the lines that announce the server are being printed.
    READY = 2
    STOPPED = 3


class Stage(NamedTuple):
    """It names no file and counts no document, so anyone may see it."""

    phase: Phase
    task: str = "Starting"
    percent: int | None = None

    def __str__(self) -> str:
        return self.task if self.percent is None else f"{self.task}: {self.percent}%"


class Startup:
    """Its file stays open until the process ends, since an interrupted ingest's reader may still report."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor, self._is_over = descriptor, False

    @classmethod
    def begin(cls) -> Self:
        with tempfile.TemporaryFile() as file:
            startup = cls(os.dup(file.fileno()))
        startup.write(Stage(Phase.WORKING))
        return startup

    def write(self, stage: Stage) -> None:
        if not self._is_over:
            self._is_over = stage.phase in (Phase.READY, Phase.STOPPED)
            percent = _UNMEASURED if stage.percent is None else stage.percent
            os.pwrite(self.descriptor, _LAYOUT.pack(stage.phase, percent, stage.task.encode()), 0)

    def read(self) -> Stage:
        phase, percent, task = _LAYOUT.unpack(os.pread(self.descriptor, _LAYOUT.size, 0))
        return Stage(Phase(phase), task.decode(errors="ignore"), None if percent == _UNMEASURED else percent)

    def following(self, shown: "Progress", report: Callable[[Stage], None]) -> "Progress":
        """As `shown`, which the workers then see too. A long task is also reported every REPORT_SECONDS."""

        @contextmanager
        def progress(task: str, size: int) -> Iterator[Callable[..., None]]:
            done, stage, reported = 0, Stage(Phase.WORKING, task, 0), time.monotonic()

            def update(advance: int = 0, completed: int | None = None) -> None:
                nonlocal done, stage, reported
                done = done + advance if completed is None else completed
                show(completed=done)
                # Work is counted as it is begun, so the last of it is still to do.
                if (percent := max(0, min(99, 100 * done // max(1, size)))) != stage.percent:
                    self.write(stage := stage._replace(percent=percent))
                if time.monotonic() - reported >= REPORT_SECONDS:
                    reported = time.monotonic()
                    report(stage)

            self.write(stage)
            with shown(task, size) as show:
                yield update

        return progress
