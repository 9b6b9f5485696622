"""The backup archive: a ZIP file whose manifest gives the layout of the tables and the SHA-256 of each member."""

import hashlib
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

from citeapi.model.errors import InvalidArgument
from citeapi.store.dump import Layout
from citeapi.store.migrations import revisions

BLOCK = 1 << 20
SETTINGS = "citeapi.toml"
_MANIFEST = "manifest.json"
_FORMAT = 1
_MEMBER = re.compile(r"manifest\.json|citeapi\.toml|files/[0-9a-f]{64}|tables/\w+")
_MAX_MANIFEST = 1 << 31  # about 15 million files


class ArchiveWriter:
    """Writes in one pass, so the output may be a pipe. Without `finish` the archive has no manifest."""

    def __init__(self, output: IO[bytes]) -> None:
        self.zip = zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        self._digests: dict[str, str] = {}

    def add(self, name: str, blocks: Iterable[bytes]) -> bytes:
        """Returns the member's SHA-256."""
        digest = hashlib.sha256()
        with io.BufferedWriter(self.zip.open(name, "w", force_zip64=True), BLOCK) as member:
            for block in blocks:
                digest.update(block)
                member.write(block)
        self._digests[name] = digest.hexdigest()
        return digest.digest()

    def finish(self, layout: Layout) -> None:
        manifest = {"format": _FORMAT, **layout._asdict(), "sha256": self._digests}
        self.zip.writestr(_MANIFEST, json.dumps(manifest, indent=1))


class Archive:
    """Opening verifies every member."""

    def __init__(self, file: IO[bytes]) -> None:
        with _refusing_damage():
            self._zip = zipfile.ZipFile(file)
            names = self._zip.namelist()
            if unsafe := [name for name in names if not _MEMBER.fullmatch(name)]:
                raise InvalidArgument(f"the archive has a member that no backup has: {unsafe[0][:100]!r}")
            if self._zip.getinfo(_MANIFEST).file_size > _MAX_MANIFEST:
                raise ValueError("its manifest is over 2 GiB")
            manifest = json.loads(self._zip.read(_MANIFEST))
            if manifest["format"] != _FORMAT or manifest["revision"] not in revisions():
                raise InvalidArgument("the archive was written by a newer release of citeapi; upgrade to restore it")
            self.layout = Layout(
                manifest["revision"],
                {table: [str(name) for name in columns] for table, columns in manifest["tables"].items()},
                [(str(name), str(parent), str(bounds)) for name, parent, bounds in manifest["partitions"]],
                {name: int(value) for name, value in manifest["sequences"].items()},
            )
            self.digests: dict[str, str] = manifest["sha256"]
            if sorted(names) != sorted({_MANIFEST, *self.digests, *(f"tables/{t}" for t in self.layout.tables)}):
                raise ValueError("its members are not those in its manifest")
            for name, expected in self.digests.items():
                digest = hashlib.sha256()
                for block in self.blocks(name):
                    digest.update(block)
                if digest.hexdigest() != expected:
                    raise ValueError(f"{name} does not match its SHA-256")

    def blocks(self, name: str) -> Iterator[bytes]:
        with _refusing_damage(), self._zip.open(name) as member:
            while block := member.read(BLOCK):
                yield block


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InvalidArgument(f"the archive is damaged, or no citeapi backup: {error}") from error
    except (KeyError, TypeError, AttributeError, OverflowError) as error:
        raise InvalidArgument("the archive is damaged: its manifest is missing or malformed") from error
