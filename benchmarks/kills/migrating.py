"""The first command on a library of the first release: it stays as it was, or is migrated whole."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from random import Random

import psycopg
from psycopg.conninfo import make_conninfo

from benchmarks.kills.writers import Command, Writer, wait
from citeapi.library.checking import check_library
from citeapi.library.core import LibraryCore
from citeapi.library.followers.upkeep import reindex
from citeapi.matching import keys
from citeapi.model.settings import load_settings
from citeapi.operations.followers import FOLLOWERS
from citeapi.store import dump, followers
from citeapi.store.archive import Archive
from citeapi.store.embedded import EmbeddedPostgres
from citeapi.store.files import FileStore
from citeapi.store.migrations import revisions, upgrading
from tests.release.test_promises import RELEASES, as_before, promised
from tools.freeze_release import answer

_OTHERS = "SELECT backend_xid FROM pg_stat_activity WHERE datname = 'migrated' AND backend_type = 'client backend'"


class Migration(Writer):
    def __init__(self, folder: Path, random: Random, stack: ExitStack) -> None:
        super().__init__(folder, random, stack)
        (postgres := EmbeddedPostgres(folder)).acquire()
        stack.callback(postgres.release)
        self._admin = stack.enter_context(psycopg.connect(postgres.conninfo(), autocommit=True))
        self._admin.execute("CREATE DATABASE released")
        released, self._url = (make_conninfo(postgres.conninfo(), dbname=name) for name in ("released", "migrated"))
        self._archive = Archive(stack.enter_context((RELEASES[0] / "library.zip").open("rb")))
        with upgrading(released, "the release's library cannot be loaded") as (connection, upgrade):
            upgrade((layout := self._archive.layout).revision)  # `restore` would go on to migrate it.
            dump._load(connection, list(layout.tables), layout, lambda table: self._archive.blocks(f"tables/{table}"))
        self._released = _content(released)

    def start(self) -> None:
        self._admin.execute("DROP DATABASE IF EXISTS migrated")
        self._admin.execute("CREATE DATABASE migrated TEMPLATE released")
        shutil.rmtree(library := self.folder / "library", ignore_errors=True)
        library.mkdir()
        (library / "citeapi.toml").write_text(f"database_url = '''{self._url} '''\n")
        for name, digest in self._archive.digests.items():
            if name.startswith("files/"):
                FileStore(library / "files").put(bytes.fromhex(digest), b"".join(self._archive.blocks(name)))
        self.command = Command(self.folder, "curate", "history")

    def is_writing(self) -> bool:
        return any(xid for (xid,) in self._admin.execute(_OTHERS))

    def kill(self) -> None:
        super().kill()
        wait(lambda: not self._admin.execute(_OTHERS).rowcount)

    def left_work(self) -> bool:
        with psycopg.connect(self._url) as connection:
            is_migrated = dump.layout(connection).revision == revisions()[-1]
            return not is_migrated or followers.reached(connection, "keys") != (0, keys.VERSION)

    def problems(self) -> Iterator[str]:
        layout, _ = now = _content(self._url)
        if layout.revision != revisions()[-1] and now != self._released:
            yield f"the library is half migrated, at {layout.revision}"

    def again(self) -> Iterator[str]:
        folder, kept = self.folder / "library", promised(RELEASES[0])
        with LibraryCore(folder, load_settings(folder), jobs=1) as library:
            reindex(library, FOLLOWERS)
            yield from (f"check: {problem}" for problem in check_library(library))
            for operation, arguments, before in kept["answers"]:
                if as_before(answer(library, kept["key"], operation, arguments), before) != before:
                    yield f"{operation} answers otherwise than the release did"


def _content(url: str) -> tuple[dump.Layout, list[bytes]]:
    """Sequences are left out, because no transaction takes their steps back."""
    with psycopg.connect(url) as connection:
        layout = dump.layout(connection)._replace(sequences={})
        return layout, [b"".join(dump.table_blocks(connection, *table)) for table in layout.tables.items()]
