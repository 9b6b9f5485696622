"""Fills libraries with generated papers, many times more quickly than ingest.

The generator knows what each reference cites and who each author is, so nothing is parsed or matched. All else is
derived and indexed by citeapi's own code, and the library passes `citeapi check`. A "PDF" has only the paper's text.
"""

import gc
import hashlib
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from itertools import count, islice
from multiprocessing import get_context
from pathlib import Path

from benchmarks.registry_records import Material
from benchmarks.scale_papers import Paper, papers
from citeapi.library.core import LibraryCore
from citeapi.library.followers.runner import catch_up
from citeapi.library.graph.placer import GraphChanges
from citeapi.library.graph.settle import refresh_graph, store_documents
from citeapi.library.ingest.items import record_source
from citeapi.library.ingest.prepare import text_sketch
from citeapi.library.people.decisions import anchor_of
from citeapi.library.people.mentions import PEOPLE
from citeapi.library.search.index import INDEX, RANKS
from citeapi.library.subjects.topics import TOPICS
from citeapi.matching.keys import stored_keys
from citeapi.matching.people.names import person_name
from citeapi.matching.profiles import reference_profile
from citeapi.model.names import display_name
from citeapi.model.settings import load_settings
from citeapi.store import changes, citations, followers, groups, people, sources
from citeapi.store.database import Connection
from citeapi.store.match_keys import CitationKeyIndex, SourceKeyIndex, TextKeyIndex
from citeapi.store.packing import pack_fields

_BATCH = 2000
# A replica's role skips the checks of foreign keys.
_WHILE_LOADING = """
fsync = off
full_page_writes = off
wal_level = minimal
max_wal_senders = 0
shared_buffers = 4GB
session_replication_role = replica
"""


def generate(real: Path, folders: dict[int, Path]) -> None:
    """A new library of each size, the smallest first. Each grows from a copy of the one before."""
    literature, loader, last = papers(Material(real)), Loader(), 0
    for size, finished in folders.items():
        shutil.rmtree(folder := finished.with_suffix(".part"), ignore_errors=True)
        if last:
            subprocess.run(["cp", "-a", folders[last], folder], check=True)
        else:
            folder.mkdir(parents=True)
            (folder / "citeapi.toml").write_text('search_engine = "tantivy"\n')
        with _hurried(folder) as library, ProcessPoolExecutor(1, get_context("spawn")) as pool:
            following = pool.submit(_follow, folder)
            for first in range(last, size, _BATCH):
                loader.add(library, list(islice(literature, min(_BATCH, size - first))))
                if following.done():
                    following.result()
                    following = pool.submit(_follow, folder)
            indexing = pool.submit(_follow, folder)
            with library.database.connect() as connection:
                connection.execute("VACUUM ANALYZE")
            catch_up(library, RANKS, TOPICS)
            indexing.result()
        shutil.rmtree(finished, ignore_errors=True)
        folder.rename(finished)
        last = size


def _follow(folder: Path) -> None:
    gc.set_threshold(100_000)
    with LibraryCore(folder, load_settings(folder)) as library:
        catch_up(library, INDEX, TOPICS)


@contextmanager
def _hurried(folder: Path) -> Iterator[LibraryCore]:
    """The database has its usual settings again when it next starts."""
    LibraryCore(folder, load_settings(folder)).close()
    (settings := folder / "postgres/postgresql.auto.conf").write_text(_WHILE_LOADING)
    gc.set_threshold(100_000)
    with LibraryCore(folder, load_settings(folder)) as library:
        settings.write_text("")
        yield library


class Loader:
    """Takes the papers in order, into an empty library, so that each keeps its number."""

    def __init__(self) -> None:
        self._groups: dict[int, int] = {}
        self._persons: dict[str, int] = {}
        self._citation_ids = count(1)

    def add(self, library: LibraryCore, batch: list[Paper]) -> None:
        with library.database.write() as connection:
            numbers = set(sources.add(connection, [_source(library, paper) for paper in batch]))
            cited = self._add_citations(connection, batch)
            derived = [source for one in store_documents(connection, numbers) for source in one.sources()]
            SourceKeyIndex(connection).add_profiles((source.stored.id, source.profile) for source in derived)
            SourceKeyIndex(connection).add_keys((source.stored.id, source.keys) for source in derived)
            texts = ((paper.number, text_sketch("pdf", paper.reading.text)) for paper in batch if paper.reading)
            TextKeyIndex(connection).add_keys(texts)
            refresh_graph(connection, numbers, GraphChanges(cited_sources=cited))
            self._add_people(connection, batch)
        library.database.reclaim()

    def _add_citations(self, connection: Connection, batch: Iterable[Paper]) -> set[int]:
        """Returns the held works that are cited for the first time."""
        rows, founded, keys = [], [], []
        for paper in batch:
            for place, (work, text, fields) in enumerate(paper.references):
                number = next(self._citation_ids)
                if work not in self._groups:
                    group = self._groups[work] = len(self._groups) + 1
                    if work > 0:
                        founded.append(groups.NewGroup(group, work, None))
                    else:
                        founded.append(groups.NewGroup(group, None, hashlib.sha1(text.encode()).digest()))
                        keys.append((number, stored_keys(reference_profile(text, fields))))
                reading, group, packed = paper.reading, self._groups[work], pack_fields(text, fields)
                citing = (reading.contexts[place], reading.context_pages[place]) if reading else ((), ())
                rows.append(citations.StoredCitation(number, paper.number, group, place, text, packed, *citing))
        groups.add(connection, founded)
        citations.add(connection, rows)
        CitationKeyIndex(connection).add_keys(keys)
        return {group.source_id for group in founded if group.source_id}

    def _add_people(self, connection: Connection, batch: list[Paper]) -> None:
        """Each name is one person."""
        mentions, persons = [], []
        for paper in batch:
            for place, author in enumerate(paper.record["author"]):
                shown, name, new = display_name(author), person_name(author), len(self._persons) + 1
                person = self._persons.setdefault(shown, new)
                named = shown, name.block, " ".join(name.given)
                mentions.append(people.MentionRow(paper.number, place, *named, None, [], None, None, person))
                if person == new:
                    persons.append(people.PersonRow(new, new, anchor_of(mentions[-1])))
        PEOPLE.lock(connection)
        people.replace_mentions(connection, [paper.number for paper in batch], mentions)
        people.save_persons(connection, persons)
        followers.advance(connection, PEOPLE.name, changes.last_position(connection), PEOPLE.version())


def _source(library: LibraryCore, paper: Paper) -> sources.NewSource:
    if not paper.reading:
        return record_source(paper.record)
    content = paper.reading.text.encode()
    sha1, sha256 = hashlib.sha1(content).digest(), hashlib.sha256(content).digest()
    (path := library.files.path(sha256)).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)  # `put` would wait for the disk
    return sources.NewSource("pdf", sha1, sha256, len(content), paper.record, reading=paper.reading)
