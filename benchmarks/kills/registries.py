"""Building and updating a registry: readers see the old one or the new, and the same command finishes the work."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from random import Random

from benchmarks.kills.writers import Command, Writer
from citeapi.model.settings import Settings
from citeapi.registry.layout import registry_path
from citeapi.registry.reader import Registry
from tests.support.registries import lines, title, work, works_called

_FILES, _FILE_RECORDS, _SAMPLE = 10, 200, 60


class RegistryAdd(Writer):
    """Each round's records have its number as their volume."""

    verb = "add"

    def __init__(self, folder: Path, random: Random, stack: ExitStack) -> None:
        super().__init__(folder, random, stack)
        self._path, self._round = registry_path(folder / "library", Settings(), "gates"), 0
        self._work = self._path.with_name(".gates.building")
        self._new = dict.fromkeys(range(_FILE_RECORDS), "0")
        self._write(self._new)
        Command(folder, "registry", "add", "gates", folder / "dump").finish()

    def start(self) -> None:
        self._round += 1
        numbers = self.random.sample(range(2 * _FILES * _FILE_RECORDS), _FILES * _FILE_RECORDS)
        self._write(given := dict.fromkeys(numbers, str(self._round)))
        self._old, self._new = self._new, self._new | given if self.verb == "update" else given
        self.command = self._build()

    def is_writing(self) -> bool:
        return (self._work / "draft").exists()

    def left_work(self) -> bool:
        return self._work.exists()

    def problems(self) -> Iterator[str]:
        if not (self._holds(self._new) or (self._holds(self._old) and not self.command.answers)):
            yield "the registry is neither the old nor the new, or an acknowledged one is lost"

    def again(self) -> Iterator[str]:
        self._build().finish()
        if not self._holds(self._new):
            yield "the registry is not the new one"
        if self._work.exists():
            yield "the unfinished work is left behind"

    def _build(self) -> Command:
        return Command(self.folder, "registry", self.verb, "gates", self.folder / "dump", "--jobs", 1)

    def _write(self, volumes: dict[int, str]) -> None:
        shutil.rmtree(dump := self.folder / "dump", ignore_errors=True)
        dump.mkdir()
        records = [work(number, volume=volume) for number, volume in volumes.items()]
        for start in range(0, len(records), _FILE_RECORDS):
            (dump / f"{start:05}.jsonl").write_bytes(lines(records[start : start + _FILE_RECORDS]))

    def _holds(self, volumes: dict[int, str]) -> bool:
        """By its count, and by looking up a sample of the works that it should and should not have."""
        registry, sample = Registry(self._path), self.random.sample(range(2 * _FILES * _FILE_RECORDS), _SAMPLE)
        return registry.records == len(volumes) and all(
            [known.record["volume"] for known in works_called(registry, title(number))]
            == ([volumes[number]] if number in volumes else [])
            for number in sample
        )


class RegistryUpdate(RegistryAdd):
    verb = "update"
