"""Changing a Whoosh index: buffering items, deleting by owner, merging segments and committing."""

import math
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from whoosh.fields import Schema
from whoosh.filedb.filestore import FileStorage
from whoosh.index import TOC, clean_files

from citeapi.runtime.files import sync
from citeapi.search.engine import Collection, Item
from citeapi.search.whoosh.merging import merge_segments
from citeapi.search.whoosh.postings import Buffer
from citeapi.search.whoosh.segments import INDEX_NAME, read_rows, write_segment

# So many segments of about one size are merged, which leaves fewer than that for each power of it.
MERGE_FACTOR = 10
# From this tier (10,000 items) on, a merge costs more than the indexing did, so more segments are let stand.
_LARGE_TIER, _LARGE_TIER_SEGMENTS = 4, 30
BUFFERED_TOKENS = 4_000_000


class WhooshWriter:
    def __init__(self, folder: Path) -> None:
        self._writers = {collection: _CollectionWriter(folder / collection, collection) for collection in Collection}

    def replace(self, collection: Collection, owners: Iterable[int], items: Iterable[Item]) -> None:
        self._writers[collection].replace(owners, items)

    def close(self) -> None:
        """No file stays open between calls."""

    def commit(self) -> None:
        for writer in self._writers.values():
            writer.commit()


def write_contents(folder: Path, records: list[Any], generation: int) -> None:
    """Commit: name the live segments in a new table of contents, then delete all other segments."""
    storage = FileStorage(str(folder))
    TOC(Schema(), records, generation).write(storage, INDEX_NAME)
    sync(folder / f"_{INDEX_NAME}_{generation}.toc")
    sync(folder)
    clean_files(storage, INDEX_NAME, generation, records)


class _CollectionWriter:
    def __init__(self, folder: Path, collection: Collection) -> None:
        self._folder = folder
        self._fields = collection.all_fields
        contents = TOC.read(FileStorage(str(folder)), INDEX_NAME)
        self._generation: int = contents.generation
        self._records: list[Any] = contents.segments
        self._changed = False
        self._clear_buffer()

    def _clear_buffer(self) -> None:
        self._buffer = Buffer(self._fields)
        # For each replaced owner, how many items were buffered at the time; its later items stay.
        self._replaced: dict[int, int] = {}

    def replace(self, owners: Iterable[int], items: Iterable[Item]) -> None:
        self._replaced.update(dict.fromkeys(owners, len(self._buffer.items)))
        for item in items:
            self._buffer.add(item)
            if self._buffer.token_count >= BUFFERED_TOKENS:
                self._flush()

    def _flush(self) -> None:
        if self._replaced:
            owners = np.fromiter(self._replaced, np.int64)
            for record in self._records:
                for number in np.flatnonzero(np.isin(read_rows(self._folder, record)["owner"], owners)).tolist():
                    record.delete_document(number)
                    self._changed = True
        if self._buffer.items:
            record = write_segment(self._folder, *self._buffer.contents())
            for number, (_, owner, _) in enumerate(self._buffer.items):
                if number < self._replaced.get(owner, 0):
                    record.delete_document(number)
            self._records.append(record)
            self._changed = True
        self._clear_buffer()

    def commit(self) -> None:
        self._flush()
        if not self._changed:
            return
        self._records = [record for record in self._records if record.doc_count()]
        while group := _next_merge(self._records):
            merged = merge_segments(self._folder, group, self._fields)
            self._records = [record for record in self._records if record not in group] + [merged]
        self._generation += 1
        write_contents(self._folder, self._records, self._generation)
        self._changed = False


def _next_merge(records: list[Any]) -> list[Any]:
    """A full tier of segments, or one segment that is mostly deleted, or nothing."""
    tiers: dict[int, list[Any]] = defaultdict(list)
    for record in records:
        tiers[int(math.log(record.doc_count() + 0.5, MERGE_FACTOR))].append(record)
    full = [
        group
        for tier, group in sorted(tiers.items())
        if len(group) >= (MERGE_FACTOR if tier < _LARGE_TIER else _LARGE_TIER_SEGMENTS)
    ]
    if full:
        return full[0][:MERGE_FACTOR]
    return [record for record in records if record.deleted_count() > record.doc_count()][:1]
