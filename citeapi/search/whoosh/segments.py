"""Reading and writing segments. Whoosh's hash file is the dictionary, and each term's entry points into two arrays.

Whoosh's codec takes postings one at a time and pickles each, which makes indexing ten times as slow.
"""

import os
import struct
import threading
import weakref
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from itertools import takewhile
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from whoosh.codec.whoosh3 import W3Segment
from whoosh.filedb.filetables import OrderedHashReader, OrderedHashWriter
from whoosh.filedb.structfile import StructFile

from citeapi.runtime.files import sync
from citeapi.search.whoosh.postings import Integers, Occurrences, Postings, Rows, row_type

INDEX_NAME = "MAIN"
_ROWS, _TERMS, _POSTINGS, _POSITIONS = _EXTENSIONS = ".rows", ".trm", ".pst", ".pos"
# A term's first posting and the one after its last, and the same of its positions.
_EXTENT = struct.Struct("<4q")


def write_segment(folder: Path, rows: Rows, fields: Mapping[str, Iterable[Occurrences]]) -> Any:
    """Write a durable segment, and return Whoosh's record of it. A field's parts come in the order of their tokens."""
    record = W3Segment(None, INDEX_NAME, len(rows))
    record.fields = tuple(fields)
    paths = {extension: folder / record.make_filename(extension) for extension in _EXTENSIONS}
    paths[_ROWS].write_bytes(rows.tobytes())
    with (
        paths[_TERMS].open("wb") as terms,
        paths[_POSTINGS].open("wb") as postings,
        paths[_POSITIONS].open("wb") as positions,
    ):
        dictionary, posting_type = OrderedHashWriter(StructFile(terms)), _posting_type(rows)
        for field, parts in fields.items():
            for part in parts:
                prefix, extents = _prefix(record, field), _write(part.by_term(), posting_type, postings, positions)
                dictionary.add_all(((prefix + token).encode(), extent) for token, extent in extents)
        dictionary.close()
    record.file_sizes = {path.name: path.stat().st_size for path in paths.values()}
    for path in paths.values():
        sync(path)
    return record


def _write(
    part: Occurrences, posting_type: np.dtype[np.void], postings: BinaryIO, positions: BinaryIO
) -> Iterator[tuple[str, bytes]]:
    """Appends to the two files, and returns the extent of each token that occurs."""
    is_new_term = np.diff(part.terms, prepend=-1) != 0
    starts = np.flatnonzero(is_new_term | (np.diff(part.numbers, prepend=-1) != 0))
    found, position_type = np.empty(len(starts), posting_type), posting_type["count"]
    found["number"], found["count"] = part.numbers[starts], np.diff(starts, append=len(part.terms))
    posting_ends = np.append(np.flatnonzero(is_new_term[starts]), len(found)) + postings.tell() // found.itemsize
    position_ends = np.append(np.flatnonzero(is_new_term), len(part.terms)) + positions.tell() // position_type.itemsize
    postings.write(found.tobytes())
    positions.write(part.positions.astype(position_type).tobytes())
    ends = (posting_ends[:-1], posting_ends[1:], position_ends[:-1], position_ends[1:])
    tokens = [part.tokens[term] for term in part.terms[is_new_term].tolist()]
    return zip(tokens, map(_EXTENT.pack, *(one.tolist() for one in ends)), strict=True)


def _posting_type(rows: Rows) -> np.dtype[np.void]:
    """As narrow as the segment allows. Positions have the type of the counts."""
    number, count = np.min_scalar_type(len(rows)), np.min_scalar_type(rows["lengths"].max(initial=0))
    return np.dtype([("number", number), ("count", count)]).newbyteorder("<")


def _prefix(record: Any, field: str) -> str:
    return chr(record.fields.index(field))


def check_files(folder: Path, record: Any) -> None:
    """Raise if a file of the segment is missing or cut short."""
    for name, size in record.file_sizes.items():
        if (folder / name).stat().st_size != size:
            raise ValueError(f"{name} should have {size} bytes")


def read_rows(folder: Path, record: Any) -> Rows:
    return np.frombuffer((folder / record.make_filename(_ROWS)).read_bytes(), row_type(len(record.fields)))


def live_mask(record: Any) -> NDArray[np.bool_]:
    """Which items of a segment are not deleted."""
    live = np.ones(record.doc_count_all(), bool)
    live[list(record.deleted_docs())] = False
    return live


class Segment:
    """An open segment. It stays readable after a merge has deleted its files."""

    def __init__(self, folder: Path, record: Any) -> None:
        check_files(folder, record)
        self.rows, self._record = read_rows(folder, record), record
        self._posting_type = _posting_type(self.rows)
        self._lock = threading.Lock()  # Whoosh seeks in the dictionary's file
        with ExitStack() as files:
            self._postings = files.enter_context((folder / record.make_filename(_POSTINGS)).open("rb", 0))
            self._positions = files.enter_context((folder / record.make_filename(_POSITIONS)).open("rb", 0))
            terms = files.enter_context((folder / record.make_filename(_TERMS)).open("rb"))
            self._dictionary = OrderedHashReader(StructFile(terms))
            weakref.finalize(self, files.pop_all().close)

    def frequency(self, field: str, token: str) -> int:
        first, end, _, _ = self._extent(field, token)
        return end - first

    def postings(self, field: str, token: str) -> Postings:
        return self.postings_between(*self._extent(field, token)[:2])

    def positions(self, field: str, token: str) -> Integers:
        """Those in each item of the postings, one item after another."""
        return self.positions_between(*self._extent(field, token)[2:])

    def postings_between(self, first: int, end: int) -> Postings:
        found = _read(self._postings, self._posting_type, first, end)
        if not found["count"].all():
            raise ValueError(f"{self._postings.name} is damaged")
        return Postings(found["number"], found["count"])

    def positions_between(self, first: int, end: int) -> Integers:
        return _read(self._positions, self._posting_type["count"], first, end)

    def completions(self, field: str, start: str) -> list[str]:
        return [key[1:].decode() for key, _ in self._entries(field, start)]

    def terms(self, field: str) -> tuple[list[str], Integers]:
        """The field's tokens in order, and for each a row with its extent."""
        entries = self._entries(field, "")
        extents = np.frombuffer(b"".join(extent for _, extent in entries), "<i8").reshape(-1, 4)
        return [key[1:].decode() for key, _ in entries], extents

    def _entries(self, field: str, start: str) -> list[tuple[bytes, bytes]]:
        first = (_prefix(self._record, field) + start).encode()
        with self._lock:
            return list(takewhile(lambda entry: entry[0].startswith(first), self._dictionary.items_from(first)))

    def _extent(self, field: str, token: str) -> tuple[int, ...]:
        with self._lock:
            extent = self._dictionary.get((_prefix(self._record, field) + token).encode())
        return _EXTENT.unpack(extent) if extent else (0, 0, 0, 0)


def _read(file: BinaryIO, kind: np.dtype[Any], first: int, end: int) -> NDArray[Any]:
    """Not through a map, since touching the map of a file that was cut kills the process."""
    content = os.pread(file.fileno(), (end - first) * kind.itemsize, first * kind.itemsize)
    return np.frombuffer(content, kind, end - first)
