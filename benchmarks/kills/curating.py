"""The undo of a run, which is all or nothing, and a purge, which must leave no bytes."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from random import Random
from typing import Any

from benchmarks.kills.works import Works
from benchmarks.kills.writers import Command, LibraryWriter
from citeapi.formats.inputs import Input
from citeapi.library.checking import check_library
from citeapi.library.ingest.pipeline import ingest
from citeapi.store import dump
from tests.support.graphs import graph_of


class _Curator(LibraryWriter):
    def __init__(self, folder: Path, random: Random, stack: ExitStack) -> None:
        super().__init__(folder, random, stack)
        self._works = Works(random)
        self._add_run()

    def _add_run(self) -> None:
        self._files = self._works.files()
        outcomes = ingest(self.shelf.context, [Input(file.name, file.content) for file in self._files])
        self._signatures = [outcome.uri.rpartition("/")[2] for outcome in outcomes]

    def _served(self) -> dict[tuple[str, ...], Any]:
        return {sources: shown for sources, shown in graph_of(self.shelf).items() if shown}


class Undo(_Curator):
    def start(self) -> None:
        self._before = self._served()
        self._add_run()
        self._after, self._act = self._served(), self.operations.get_history(count=1).items[0].id
        self.command = Command(self.folder, "curate", "undo", self._act)

    def has_ended(self) -> bool:
        return super().has_ended() or not self.left_work()

    def left_work(self) -> bool:
        return self.operations.get_history(count=1).items[0].id == self._act

    def problems(self) -> Iterator[str]:
        yield from self.damage()
        if self.command.answers and self.left_work():
            yield "an acknowledged undo is lost"
        if self._served() != (self._after if self.left_work() else self._before):
            yield "the run is half undone"

    def again(self) -> Iterator[str]:
        if self.left_work():
            Command(self.folder, "curate", "undo", self._act).finish()
        if self._served() != self._before:
            yield "the library is not as before the run"

    def final_problems(self) -> Iterator[str]:
        return self.damage()


class Purge(_Curator):
    """Of a run's two PDFs and four of its records, in one command. A word of each title shows where it remains."""

    def start(self) -> None:
        self._add_run()
        titles = dict(zip(self._signatures, (title for file in self._files for title in file.titles), strict=True))
        # Not the first record of a file, which other works cite.
        self._doomed = {self._signatures[n]: titles[self._signatures[n]].split()[-1] for n in (0, 2, 3, 11, 13, 14)}
        self._staying = self._found() - len(self._doomed)
        if not {"index", "files", "source"} <= {place.split("/")[0] for place in self._remains()}:
            raise RuntimeError(f"the search for remains is blind: it finds only {self._remains()}")
        self.command = self._purge()

    def left_work(self) -> bool:
        return bool(self._remains())

    def problems(self) -> Iterator[str]:
        acknowledged = {answer["uri"].rpartition("/")[2] for answer in self.command.answers}
        purged = {signature for signature in self._doomed if self.operations.get_document(signature).withdrawn}
        yield from (f"the acknowledged purge of {signature} is lost" for signature in acknowledged - purged)
        for problem in check_library(self.library):  # It must name a file that the kill has left.
            if problem.kind != "purged" or problem.subject in acknowledged:
                yield f"check: {problem}"
        if (found := self._found()) != self._staying + len(self._doomed) - len(purged):
            yield f"search finds {found} works, with {len(purged)} purged"

    def again(self) -> Iterator[str]:
        self._purge().finish()
        yield from (f"purged bytes remain in {place}" for place in self._remains())
        yield from self.damage()

    def _purge(self) -> Command:
        return Command(self.folder, "purge", "file", *self._doomed, "--yes")

    def _found(self) -> int:
        return self.operations.find_documents_by_text("study", restrict="title").total

    def _remains(self) -> list[str]:
        """The tables and files that have them. PostgreSQL's own files keep old rows until it vacuums."""
        with self.library.database.read() as connection:
            tables = dump.layout(connection).tables.items()
            places = {table: b"".join(dump.table_blocks(connection, table, columns)) for table, columns in tables}
        for path in self.library.folder.rglob("*"):
            if not (name := str(path.relative_to(self.library.folder))).startswith("postgres") and path.is_file():
                places[name] = path.read_bytes()
        signs = [form.encode() for word in self._doomed.values() for form in (word, word.encode().hex())]
        signs += (file.content for file in self._files if file.signature in self._doomed)
        return [place for place, content in places.items() if any(sign in content for sign in signs)]
