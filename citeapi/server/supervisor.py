"""While gunicorn answers, this follows the change log and watches the database."""

import dataclasses
import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from types import TracebackType
from typing import TYPE_CHECKING, Self

from citeapi.library.core import LibraryCore, http_address
from citeapi.library.followers.runner import catch_up, keep_up
from citeapi.library.followers.upkeep import discard_foreign
from citeapi.library.ingest.pipeline import recognise_in_background
from citeapi.library.search.index import INDEX, RANKS
from citeapi.model.errors import CiteapiError, Unavailable
from citeapi.operations.followers import FOLLOWERS
from citeapi.runtime.files import announcing
from citeapi.server.child import STOP_SECONDS, HttpChild
from citeapi.server.head_start import HeadStart
from citeapi.server.startup import Phase, Stage

if TYPE_CHECKING:
    from citeapi.protocols.z3950.listener import Listener

_POLL_SECONDS = 0.25
log = logging.getLogger(__name__)


class Chore:
    """A repeated task that rests `rest` times as long as it ran, and whose failure is logged once."""

    def __init__(self, task: Callable[[], object], rest: float = 0) -> None:
        self.task, self.rest, self.due, self.complaint = task, rest, 0.0, ""

    def run_if_due(self) -> None:
        if (started := time.monotonic()) < self.due:
            return
        try:
            self.task()
            self.complaint = ""
        except Exception as error:
            if repr(error) != self.complaint:
                log.warning("%s", error, exc_info=not isinstance(error, CiteapiError))
            self.complaint = repr(error)
        self.due = time.monotonic() + (time.monotonic() - started) * self.rest


def _repeat(chores: list[Chore], stopping: threading.Event) -> None:
    while not stopping.wait(_POLL_SECONDS):
        for chore in chores:
            chore.run_if_due()


@contextmanager
def _in_background(*lanes: list[Chore]) -> Iterator[None]:
    """Repeats each lane's chores on a thread of its own."""
    stopping = threading.Event()
    threads = [threading.Thread(target=_repeat, args=(lane, stopping), daemon=True) for lane in lanes]
    try:
        for thread in threads:
            thread.start()
        yield
    finally:
        stopping.set()
        for thread in threads:
            thread.join(STOP_SECONDS / 3)


class Server:
    """From `start` it tells callers how far it has come, and after `opening` it answers them."""

    def __init__(self, library: LibraryCore, child: HttpChild) -> None:
        self.library, self._child, self.startup = library, child, child.startup
        self.address = http_address(library.settings.host, child.port)
        self.z3950: Listener | None = None
        self._parts = ExitStack()

    def start(self) -> None:
        if self.library.settings.z3950_port:
            self.z3950 = _z3950_listener(self.library)
            self._parts.callback(self.z3950.stop)
        self._parts.enter_context(announcing(self.library.address_file, self.address))
        # Workers only connect: this process alone holds the embedded database.
        settings = dataclasses.replace(self.library.settings, database_url=self.library.database.conninfo)
        self._child.serve(self.library.folder, settings)

    def ingesting(self) -> AbstractContextManager[None]:
        return _in_background([Chore(HeadStart(self.library))])

    def prepare(self) -> None:
        """What the first search must find in place. The other followers catch up while the server answers."""
        discard_foreign(self.library, FOLLOWERS)
        catch_up(self.library, INDEX, RANKS)

    @contextmanager
    def opening(self) -> Iterator[None]:
        """Requests wait for the block. So whoever has read what it prints finds /health at 200, and the reverse."""
        if self.z3950:
            self.z3950.start()
        self.startup.write(Stage(Phase.OPENING))
        yield
        self.startup.write(Stage(Phase.READY))

    def run(self, task: Callable[[], None] | None = None) -> None:
        """Until interrupted. `task` is repeated on this thread, where an interruption reaches it."""
        library = self.library
        chores = [Chore(partial(keep_up, library, one), one.rest) for one in FOLLOWERS if one.rest is not None]
        # Those that never rest have this thread to themselves, so that a slow one keeps no document from being found.
        prompt, slow = [chore for chore in chores if not chore.rest], [chore for chore in chores if chore.rest]
        lanes = [
            slow,
            [Chore(partial(recognise_in_background, library))],
            [Chore(library.embedded.ensure_running)] if library.embedded else [],
        ]
        if task:
            lanes, prompt = [*lanes, prompt], [Chore(task)]
        with _in_background(*lanes):
            while self._child.process.poll() is None:
                for chore in prompt:
                    chore.run_if_due()
                time.sleep(_POLL_SECONDS)
        if self._child.process.returncode:
            raise Unavailable("the HTTP server stopped; its messages are above")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.startup.write(Stage(Phase.STOPPED, "Stopping"))
        self._parts.close()
        self._child.stop()  # before the database stops


def _z3950_listener(library: LibraryCore) -> "Listener":
    from citeapi.protocols.z3950.listener import Listener

    if library.settings.z3950_port == library.settings.port:
        raise Unavailable("z3950_port and port must differ")
    return Listener(library, library.settings.z3950_port)
