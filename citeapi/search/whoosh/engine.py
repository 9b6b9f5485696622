"""Search over the terms and postings of Whoosh's segments, with an index for each collection.

Postings are combined and scored here, as arrays. Whoosh's compound matchers skip blocks by score and count deleted
items in their statistics, which gives neither exact totals nor an order that survives a merge.
"""

import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from whoosh.filedb.filestore import FileStorage
from whoosh.index import TOC, EmptyIndexError, FileIndex

from citeapi.search.engine import K1, B, Collection, Ids, Matches, Scores, Weights, rarity
from citeapi.search.query import Among, And, Leaf, Not, Or, Query, Term, wanted
from citeapi.search.whoosh.postings import row_type
from citeapi.search.whoosh.segments import INDEX_NAME, Segment, check_files, live_mask
from citeapi.search.whoosh.writer import WhooshWriter, write_contents

_OPEN_ATTEMPTS = 10


class WhooshEngine:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._snapshots: dict[Collection, _Snapshot] = {}
        self._lock = threading.Lock()

    def create(self) -> None:
        for collection in Collection:
            (self._folder / collection).mkdir()
            write_contents(self._folder / collection, [], 0)

    def check(self) -> None:
        for collection in Collection:
            self._snapshot(collection, verify=True)

    def search(
        self, collection: Collection, field: str, query: Query, limit: int | None, weights: Weights | None = None
    ) -> Matches:
        return _Search(self._snapshot(collection), field).run(query, limit, weights)

    def frequencies(self, terms: Sequence[Term]) -> list[int]:
        segments = self._snapshot(Collection.DOCUMENTS).segments.values()
        return [sum(segment.frequency(term.field, term.token) for segment in segments) for term in terms]

    def completions(self, prefix: Term) -> list[str]:
        segments = self._snapshot(Collection.DOCUMENTS).segments.values()
        return sorted({token for segment in segments for token in segment.completions(prefix.field, prefix.token)})

    def writer(self) -> WhooshWriter:
        return WhooshWriter(self._folder)

    def _snapshot(self, collection: Collection, verify: bool = False) -> "_Snapshot":
        for _ in range(_OPEN_ATTEMPTS - 1):
            with suppress(FileNotFoundError, EmptyIndexError):  # a commit deleted files as they were being opened
                return self._open(collection, verify)
        return self._open(collection, verify)

    def _open(self, collection: Collection, verify: bool) -> "_Snapshot":
        folder = self._folder / collection
        with self._lock:
            known = self._snapshots.get(collection)
            if known and not verify and known.generation == known.index.latest_generation():
                return known
            contents = TOC.read(FileStorage(str(folder)), INDEX_NAME)
            for record in contents.segments:
                check_files(folder, record)
            if known is None or known.generation != contents.generation:
                already_open = known.segments if known else {}
                known = self._snapshots[collection] = _Snapshot(folder, collection.all_fields, contents, already_open)
            return known


class _Snapshot:
    """One commit of a collection. Its items are numbered across segments, in order."""

    def __init__(self, folder: Path, fields: Sequence[str], contents: Any, already_open: dict[str, Segment]) -> None:
        self.fields = fields
        self.index = FileIndex(FileStorage(str(folder)), indexname=INDEX_NAME)
        self.generation: int = contents.generation
        self.segments: dict[str, Segment] = {
            record.segment_id(): already_open.get(record.segment_id()) or Segment(folder, record)
            for record in contents.segments
        }
        rows = np.concatenate(
            [np.empty(0, row_type(len(fields))), *(segment.rows for segment in self.segments.values())]
        )
        self.live = np.concatenate([np.empty(0, bool), *map(live_mask, contents.segments)])
        self.ids: Ids = rows["id"].copy()
        self.lengths = rows["lengths"].copy()
        self.count = int(self.live.sum())
        self.mean_lengths = self.lengths[self.live].sum(axis=0) / max(self.count, 1)


class _Search:
    def __init__(self, snapshot: _Snapshot, field: str) -> None:
        self._snapshot = snapshot
        self._field = field
        self._read: dict[tuple[str, str], tuple[Ids, Scores]] = {}
        self._found: dict[Leaf, tuple[Ids, Scores]] = {}

    def run(self, query: Query, limit: int | None, weights: Weights | None) -> Matches:
        snapshot = self._snapshot
        matching = np.flatnonzero(self._matching(query))
        if not len(matching):
            return Matches.none()
        scores = np.zeros(len(snapshot.ids))
        if weights is None:
            holders = {leaf: len(self._occurrences(leaf)[0]) for leaf in wanted(query)}
            weights = {leaf: len(leaf.tokens) * rarity(count, snapshot.count) for leaf, count in holders.items()}
        for part, weight in weights.items():
            numbers, values = self._scored(part, weight)
            scores[numbers] += values
        return Matches.best(snapshot.ids[matching], scores[matching], limit)

    def _scored(self, query: Query, weight: float) -> tuple[Ids, Scores]:
        snapshot = self._snapshot
        if isinstance(query, Leaf):
            numbers, counts = self._occurrences(query)
            if not len(numbers):
                return numbers, counts
            column = snapshot.fields.index(query.field or self._field)
            length = snapshot.lengths[numbers, column] / snapshot.mean_lengths[column]
            return numbers, weight * counts * (K1 + 1) / (counts + K1 * (1 - B + B * length))
        if isinstance(query, Or):
            best = np.zeros(len(snapshot.ids))
            for numbers, values in (self._scored(part, weight) for part in query.parts):
                best[numbers] = np.maximum(best[numbers], values)
        else:
            best = weight * self._matching(query).astype(np.float64)
        numbers = np.flatnonzero(best)
        return numbers, best[numbers]

    def _matching(self, query: Query) -> NDArray[np.bool_]:
        if isinstance(query, Among):
            return np.where(self._snapshot.live, np.isin(self._snapshot.ids, query.ids), False)
        if isinstance(query, Not):
            mask = self._snapshot.live.copy()
            mask[self._matching(query.part)] = False
            return mask
        if isinstance(query, Or):
            mask = np.zeros(len(self._snapshot.ids), bool)
            for part in query.parts:
                mask |= self._matching(part)
            return mask
        if isinstance(query, And):
            mask = self._snapshot.live.copy()
            for part in query.parts:
                mask &= self._matching(part)
                if not mask.any():
                    break
            return mask
        mask = np.zeros(len(self._snapshot.ids), bool)
        mask[self._occurrences(query)[0]] = True
        return mask

    def _occurrences(self, leaf: Leaf) -> tuple[Ids, Scores]:
        """The live items that hold a term or phrase, and how often each does."""
        if leaf not in self._found:
            field = leaf.field or self._field
            numbers, counts = (
                self._postings(field, leaf.token) if isinstance(leaf, Term) else self._phrase(field, leaf.tokens)
            )
            live = self._snapshot.live[numbers]
            self._found[leaf] = numbers[live], counts[live]
        return self._found[leaf]

    def _postings(self, field: str, token: str) -> tuple[Ids, Scores]:
        if (field, token) not in self._read:
            numbers, counts, first = [np.empty(0, np.int64)], [np.empty(0)], 0
            for segment in self._snapshot.segments.values():
                found = segment.postings(field, token)
                numbers.append(found.numbers.astype(np.int64) + first)
                counts.append(found.counts.astype(np.float64))
                first += len(segment.rows)
            self._read[field, token] = np.concatenate(numbers), np.concatenate(counts)
        return self._read[field, token]

    def _phrase(self, field: str, tokens: tuple[str, ...]) -> tuple[Ids, Scores]:
        candidates = self._postings(field, tokens[0])[0]
        for token in tokens[1:]:
            if len(candidates):
                candidates = np.intersect1d(candidates, self._postings(field, token)[0], assume_unique=True)
        if not len(candidates):
            return candidates, np.empty(0)
        # Where the phrase may start, as the item's number and the position in one integer.
        starts = candidates[:0]
        for offset, token in enumerate(tokens):
            numbers, counts = self._postings(field, token)
            is_candidate, sizes = np.zeros(len(numbers), bool), counts.astype(np.int64)
            is_candidate[numbers.searchsorted(candidates)] = True
            places = np.concatenate([segment.positions(field, token) for segment in self._snapshot.segments.values()])
            own = np.repeat(candidates << 32, sizes[is_candidate]) + places[np.repeat(is_candidate, sizes)]
            own += len(tokens) - offset
            starts = np.intersect1d(starts, own, assume_unique=True) if offset else own
        numbers, times = np.unique(starts >> 32, return_counts=True)
        return numbers, times.astype(np.float64)
