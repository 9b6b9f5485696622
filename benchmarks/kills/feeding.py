"""The writers that take in files: whatever they acknowledge is held whole, and the rest is whole or absent."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from hashlib import sha256
from pathlib import Path
from random import Random

from benchmarks.kills.works import REFERENCES, File, Works
from benchmarks.kills.writers import Command, LibraryWriter, wait
from citeapi.model.errors import NotFound

_HELD = "SELECT encode(sha1, 'hex'), (SELECT count(*) FROM citation WHERE source_id = source.id) FROM source"


class Feeder(LibraryWriter):
    def __init__(self, folder: Path, random: Random, stack: ExitStack) -> None:
        super().__init__(folder, random, stack)
        self.works, self.files = Works(random), list[File]()
        self.given = self.editions = 0  # sources, and those of them that only revise another
        self.acknowledged: list[str] = []
        self._checked = 0

    def new_files(self) -> None:
        self.files = self.works.files()
        self.given += sum(len(file.titles) for file in self.files)

    def is_writing(self) -> bool:
        """A paper is stored before its row."""
        stored = (self.library.files.path(sha256(file.content).digest()) for file in self.files)
        return any(map(Path.exists, stored)) or super().is_writing()

    def left_work(self) -> bool:
        return self.shelf.sql("SELECT count(*) FROM source")[0][0] < self.given

    def problems(self) -> Iterator[str]:
        yield from self.damage()
        yield from (f"half of {sha1}" for sha1, count in self._held().items() if count != REFERENCES)
        yield from self._lost(self.acknowledged[self._checked :])
        self._checked = len(self.acknowledged)

    def again(self) -> Iterator[str]:
        outcomes = [outcome for file in self.files for outcome in self.shelf.ingest(file.content, file.name)]
        yield from (f"again: {outcome}" for outcome in outcomes if outcome.status not in ("added", "duplicate"))
        yield from self.incomplete()

    def incomplete(self) -> Iterator[str]:
        yield from self._lost([file.signature for file in self.files if file.name.endswith(".pdf")])
        if (held := len(self._held())) != self.given:
            yield f"{held} works held of {self.given} given"

    def final_problems(self) -> Iterator[str]:
        found = self.operations.find_documents_by_text("study", restrict="title").total
        if found != self.given - self.editions:
            yield f"search finds {found} of {self.given - self.editions} works"
        yield from self._lost(self.acknowledged)
        yield from self.damage()

    def _lost(self, uris: list[str]) -> Iterator[str]:
        for uri in uris:
            try:
                if self.operations.get_citations(uri).total != REFERENCES:
                    yield f"acknowledged {uri} lacks citations"
            except NotFound:
                yield f"acknowledged {uri} is lost"

    def _held(self) -> dict[str, int]:
        return dict(self.shelf.sql(_HELD))


class Ingest(Feeder):
    def start(self) -> None:
        self.empty_inbox()
        self.new_files()
        self.fill_inbox()
        self.command = self.ingest()

    def has_ended(self) -> bool:
        return super().has_ended() or not self.left_work()

    def kill(self) -> None:
        super().kill()
        self.acknowledged += (answer["uri"] for answer in self.command.answers)

    def again(self) -> Iterator[str]:
        self.ingest().finish()
        return self.incomplete()

    def ingest(self, *options: str) -> Command:
        return Command(self.folder, "ingest", self.folder / "inbox", "--jobs", 1, *options)

    def empty_inbox(self) -> None:
        shutil.rmtree(self.folder / "inbox", ignore_errors=True)
        (self.folder / "inbox").mkdir()

    def fill_inbox(self) -> None:
        for file in self.files:
            (self.folder / "inbox" / file.name).write_bytes(file.content)


class Watch(Ingest):
    """Files appear while it watches. Among them, one record is edited in every round, and must stay one document."""

    def __init__(self, folder: Path, random: Random, stack: ExitStack) -> None:
        super().__init__(folder, random, stack)
        self._edited = self.works.record() | {"id": "edited"}
        self._uri = self.shelf.ingest(json.dumps(self._edited), "edited.json")[0].uri
        self.given += 1
        stack.callback(lambda: self.command.kill())

    def start(self) -> None:
        self.empty_inbox()
        self._watch()
        self.new_files()
        self.given, self.editions = self.given + 1, self.editions + 1
        edition = json.dumps(self._edited | {"abstract": f"Edition {self.editions}."}).encode()
        self.files.append(File("edited.json", edition, []))
        self.fill_inbox()

    def again(self) -> Iterator[str]:
        for path in (self.folder / "inbox").iterdir():
            os.utime(path, (0, 0))  # It would wait to see whether they are still being written.
        self._watch()
        self.kill()
        yield from self.incomplete()
        if (abstract := self.operations.get_document(self._uri).abstract) != f"Edition {self.editions}.":
            yield f"edition {self.editions} of the edited record shows {abstract}"

    def _watch(self) -> None:
        self.command = self.ingest("--watch")
        wait(lambda: "Watching" in self.command.notes or self.command.has_ended())
