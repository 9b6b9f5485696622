"""Search with Tantivy, with an index for each collection. It is given analysed tokens and stores no text."""

import json
import os
import re
import struct
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import tantivy

from citeapi.search.engine import Collection, Item, Matches, Weights, as_tokens
from citeapi.search.query import Query, Term
from citeapi.search.tantivy.search import best_matches, translate, translate_weighted

WRITER_BYTES = 96_000_000
_OPEN_ATTEMPTS = 10
_SEGMENT_PARTS = ("term", "idx", "pos", "fast", "fieldnorm", "store")
_FILE_END = struct.pack("<I", 1337)  # Tantivy ends every segment file with this number


class TantivyEngine:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._readers = {collection: _Reader(folder / collection) for collection in Collection}

    def create(self) -> None:
        for collection in Collection:
            builder = tantivy.SchemaBuilder()
            builder.add_integer_field("id", fast=True)
            builder.add_integer_field("owner", indexed=True)
            for field in collection.all_fields:
                builder.add_text_field(field, tokenizer_name="whitespace")
            (self._folder / collection).mkdir()
            with _plain_errors():
                tantivy.Index(builder.build(), str(self._folder / collection))

    def check(self) -> None:
        for collection in Collection:
            _check_latest(self._folder / collection)

    def search(
        self, collection: Collection, field: str, query: Query, limit: int | None, weights: Weights | None = None
    ) -> Matches:
        with _plain_errors():
            schema, searcher = self._readers[collection].latest()
            if weights is None:
                return best_matches(schema, searcher, translate(schema, field, query), limit)
            return best_matches(schema, searcher, translate_weighted(schema, searcher, field, query, weights), limit)

    def frequencies(self, terms: Sequence[Term]) -> list[int]:
        with _plain_errors():
            _, searcher = self._readers[Collection.DOCUMENTS].latest()
            return [searcher.doc_freq(term.field, term.token) for term in terms]

    def completions(self, prefix: Term) -> list[str]:
        with _plain_errors():
            _, searcher = self._readers[Collection.DOCUMENTS].latest()
            return sorted(token for token, _ in searcher.terms_with_prefix(prefix.field, prefix.token))

    def writer(self) -> "TantivyWriter":
        return TantivyWriter(self._folder)


class _Reader:
    """One searcher for all threads, replaced only when a commit or a merge has rewritten meta.json."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._meta = folder / "meta.json"
        self._lock = threading.Lock()
        self._index: tantivy.Index | None = None
        self._loaded: tuple[bytes, tantivy.Schema, tantivy.Searcher] | None = None

    def latest(self) -> tuple[tantivy.Schema, tantivy.Searcher]:
        meta = self._meta.read_bytes()
        with self._lock:
            if self._loaded is None or self._loaded[0] != meta:
                if self._index is None:
                    self._index = _open(self._folder)
                else:
                    self._index.reload()
                self._loaded = meta, self._index.schema, self._index.searcher()
            return self._loaded[1:]


class TantivyWriter:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._writers: dict[Collection, _CollectionWriter] = {}

    def replace(self, collection: Collection, owners: Iterable[int], items: Iterable[Item]) -> None:
        if collection not in self._writers:
            with _plain_errors():
                self._writers[collection] = _CollectionWriter(self._folder / collection, collection.all_fields)
        self._writers[collection].replace(owners, items)

    def commit(self) -> None:
        for writer in self._writers.values():
            writer.commit()

    def close(self) -> None:
        while self._writers:
            self._writers.popitem()[1].close()


class _CollectionWriter:
    def __init__(self, folder: Path, fields: tuple[str, ...]) -> None:
        index = _open(folder)
        self._schema, self._fields = index.schema, fields
        # One thread keeps up with the analyser, and leaves the items in the order given.
        self._writer = index.writer(WRITER_BYTES, 1)
        self._changed = False
        # No owner above this has items, so a build from nothing queues no deletions.
        self._last_owner = float("inf") if index.searcher().num_docs else float("-inf")

    def replace(self, owners: Iterable[int], items: Iterable[Item]) -> None:
        if known := [owner for owner in owners if owner <= self._last_owner]:
            self._changed = True
            with _plain_errors():
                self._writer.delete_documents_by_query(tantivy.Query.term_set_query(self._schema, "owner", known))
        for item in items:
            document = tantivy.Document()
            document.add_integer("id", item.id)
            document.add_integer("owner", item.owner)
            for field in self._fields:
                if found := as_tokens(field, item.words(field)):
                    document.add_text(field, " ".join(found))
            self._changed, self._last_owner = True, max(self._last_owner, item.owner)
            try:
                self._writer.add_document(document)
            except ValueError as error:
                with _plain_errors():
                    self._writer.commit()  # the indexing thread has died: this fails too, and says why
                raise OSError(0, str(error)) from error

    def commit(self) -> None:
        if self._changed:
            with _plain_errors():
                self._writer.commit()
            self._changed = False

    def close(self) -> None:
        # Merges die with their writer, so wait for them. One that fails loses nothing and is tried again later.
        with suppress(Exception), _plain_errors():
            if self._changed:
                self._writer.rollback()
            self._writer.wait_merging_threads()
        del self._writer


def _open(folder: Path) -> tantivy.Index:
    index = tantivy.Index.open(str(folder))
    index.config_reader("manual")
    return index


def _check_latest(folder: Path) -> None:
    for _ in range(_OPEN_ATTEMPTS - 1):
        with suppress(FileNotFoundError):  # a merge deleted files as they were being checked
            return _check_files(folder)
    return _check_files(folder)


def _check_files(folder: Path) -> None:
    """Reads the files rather than their maps: touching the map of a file that was cut kills the process."""
    json.loads((folder / ".managed.json").read_bytes())
    for segment in json.loads((folder / "meta.json").read_bytes())["segments"]:
        deletions = [f"{segment['deletes']['opstamp']}.del"] if segment["deletes"] else []
        for part in (*_SEGMENT_PARTS, *deletions):
            with (folder / f"{segment['segment_id'].replace('-', '')}.{part}").open("rb", buffering=0) as file:
                file.seek(-len(_FILE_END), os.SEEK_END)
                if file.read() != _FILE_END:
                    raise ValueError(f"{file.name} is not whole")


@contextmanager
def _plain_errors() -> Iterator[None]:
    """The bindings report a full disk as a ValueError, and some damage as a panic, which is no Exception."""
    try:
        yield
    except ValueError as error:
        if code := re.search(r"(?:os error |Os \{ code: )(\d+)", str(error)):
            raise OSError(int(code[1]), os.strerror(int(code[1]))) from error
        raise
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            raise ValueError(str(error)) from error
        raise
